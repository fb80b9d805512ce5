/** Statements as tuples, for a `-raw` dump: `gimple_assign <plus_expr, _3, a_1, b_2, NULL>`. */
import { calleeName, type Statement } from "../../../core/statements.ts";
import type { Operand } from "../../../core/values.ts";
import { formatOperand, formatStatement, type FormatOptions } from "./format.ts";

export function formatRaw(statement: Statement, options: FormatOptions): string {
  const { naming, predecessors = [] } = options;
  const format = (operand: Operand | undefined): string =>
    operand ? formatOperand(operand, naming) : "NULL";
  const tuple = (name: string, parts: readonly string[]): string =>
    `gimple_${name} <${parts.join(", ")}>`;
  const operands: readonly Operand[] = statement.operands;
  const padded = (length: number): string[] =>
    Array.from({ length }, (_, i) => format(operands[i]));
  switch (statement.kind) {
    case "assign":
    case "load":
    case "store": {
      const op = statement.kind === "assign" ? statement.op : "copy";
      const length = Math.max(3, operands.length);
      const code = op === "copy" ? treeCode(operands[0]!) : operatorCode(op);
      return tuple("assign", [code, format(statement.lhs), ...padded(length)]);
    }
    case "clobber": {
      const value = `{CLOBBER${statement.endOfLife ? "(eol)" : ""}}`;
      return tuple("assign", ["constructor", format(statement.lhs), value, ...padded(2)]);
    }
    case "call": {
      const callee = calleeName(statement) ?? format(statement.callee);
      return tuple("call", [callee, format(statement.lhs), ...operands.map(format)]);
    }
    case "cond":
      return tuple("cond", [operatorCode(statement.op), ...padded(4)]);
    case "return":
    case "goto":
      return tuple(statement.kind, padded(1));
    case "phi": {
      const incoming = operands.map((operand, i) => `${format(operand)}(${predecessors[i]})`);
      return tuple("phi", [format(statement.lhs), ...incoming]);
    }
    case "switch":
    case "asm":
    case "opaque":
    case "predict":
    case "debug":
      return formatStatement(statement, options);
  }
}

function operatorCode(op: string): string {
  if (op === "constructor" || op === "bit_field_ref") return op;
  return op === "convert" ? "nop_expr" : `${op}_expr`;
}

const CODES = {
  ssa: "ssa_name",
  int: "integer_cst",
  float: "real_cst",
  literal: "literal",
  address: "addr_expr",
  global: "var_decl",
  function: "function_decl",
  label: "label_decl",
  string: "string_cst",
  mem: "mem_ref",
  targetMem: "target_mem_ref",
  field: "component_ref",
  index: "array_ref",
  bits: "bit_field_ref",
  view: "view_convert_expr",
  zero: "constructor",
} as const;

function treeCode(operand: Operand): string {
  if (operand.kind === "local") return operand.isParameter ? "parm_decl" : "var_decl";
  if (operand.kind === "composite") return `${operand.type.kind}_cst`;
  if (operand.kind === "part") return `${operand.part}part_expr`;
  return operand.kind === "expression" ? operatorCode(operand.op) : CODES[operand.kind];
}
