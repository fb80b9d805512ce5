/** A program's control-flow graphs in Graphviz's language, in the manner of GCC's `-graph`. */
import {
  ENTRY,
  ownFunctions,
  type EdgeData,
  type EdgeKind,
  type FunctionDefinition,
  type Program,
} from "../core/program.ts";
import { formatProbability } from "./dump/print/constants.ts";
import { BlockPrinter } from "./dump/print/index.ts";

/** GCC's number for the exit block, which the IR does not have. */
const EXIT = 1;
/** Graphviz refuses a quoted string of more than 16,384 bytes, but joins shorter ones. */
const LONGEST_STRING = 2000;
/** It also gives up on a node that is too wide. */
const LONGEST_LINE = 160;

const edgeStyles: Readonly<Record<EdgeKind, string>> = {
  fallthru: 'style="solid,bold",color=blue,weight=100',
  true: 'style="solid,bold",color=forestgreen,weight=10',
  false: 'style="solid,bold",color=darkorange,weight=10',
  case: 'style="solid,bold",color=black,weight=10',
  default: 'style="solid,bold",color=black,weight=10',
  abnormal: 'style="dashed",color=red,weight=1',
  eh: 'style="dashed",color=red,weight=1',
};

/** One graph, with a cluster for each function. */
export function printDot(program: Program, title: string = "midend"): string {
  const clusters = ownFunctions(program).flatMap(printCluster);
  return [`digraph ${quote(title)} {`, "overlap=false;", ...clusters, "}", ""].join("\n");
}

function printCluster(definition: FunctionDefinition, index: number): string[] {
  const node = (id: number): string => `fn_${index}_basic_block_${id}`;
  const terminal = (id: number, label: string): string =>
    `\t${node(id)} [shape=Mdiamond,style=filled,fillcolor=white,label="${label}"];`;
  const printer = new BlockPrinter(definition);
  const lines = [
    `subgraph ${quote(`cluster_${definition.name}`)} {`,
    '\tstyle="dashed";',
    '\tcolor="black";',
    `\tlabel=${quote(`${definition.name} ()`)};`,
    terminal(ENTRY, "ENTRY"),
    terminal(EXIT, "EXIT"),
  ];
  for (const block of definition.blocks) {
    if (block.id !== ENTRY) {
      const text = [printer.heading(block)];
      printer.contents(block, text);
      const label = quote(`${text.flatMap((line) => cut(line, LONGEST_LINE)).join("\n")}\n`);
      const style = "shape=box,style=filled,fillcolor=lightgrey,fontname=monospace";
      lines.push(`\t${node(block.id)} [${style},label=${label}];`);
    }
    for (const edge of block.successors) {
      const attributes = `${edgeStyles[edge.kind]},label=${quote(edgeLabel(edge))}`;
      lines.push(`\t${node(block.id)} -> ${node(edge.to)} [${attributes}];`);
    }
    if (block.statements.at(-1)?.kind === "return") {
      lines.push(`\t${node(block.id)} -> ${node(EXIT)} [style="solid,bold",color=black];`);
    }
  }
  lines.push("}");
  return lines;
}

function edgeLabel({ kind, probability }: EdgeData): string {
  const words: string[] = kind === "fallthru" ? [] : [kind];
  if (probability !== undefined) words.push(formatProbability(probability));
  return words.join(" ");
}

/** A string that Graphviz shows as it is, with its lines flush left. */
function quote(text: string): string {
  const pieces = cut(text, LONGEST_STRING);
  const escape = (piece: string): string =>
    piece
      .replace(/["\\]/g, "\\$&")
      .replaceAll("&", "&amp;")
      .replaceAll("\n", "\\l")
      .replace(/\p{Cc}/gu, " ");
  return pieces.map((piece) => `"${escape(piece)}"`).join(" + ");
}

function cut(text: string, length: number): string[] {
  if (text.length <= length) return [text];
  return text.match(new RegExp(`[^]{1,${length}}`, "gu"))!;
}
