/** Wrong variants of built-in passes: each is a copy of the pass's source with one text replaced. */
import { copyOfPass, type Sources } from "../../src/scaffold/copy-pass.ts";

export interface Variant {
  readonly pass: string;
  /** What it gets wrong. */
  readonly fault: string;
  readonly from: string;
  readonly to: string;
  /** The file in this folder that it is tried on. */
  readonly program: string;
}

type Row = readonly [pass: string, fault: string, from: string, to: string];

// prettier-ignore
const rows: Record<string, readonly Row[]> = {
  memory: [
    ["dse", "forgets that memory outlives a return", 'statement.kind === "return" && outlives', "false"],
    ["dse", "misses reads through other pointers", "if (alias.mayFlow(written, read))", "if (references.sameBase(written, read))"],
    ["dse", "takes a partial overwrite for a whole one", "if (stored.exact) return without(live, stored);", "if (stored.exact) return [];"],
    ["dse", "ignores reads by calls", "if (alias.mayFlow(written, read))", 'if (statement.kind !== "call" && alias.mayFlow(written, read))'],
    ["dse", "rounds a trimmed head up", "head -= head % word;", "head += word - (head % word);"],
    ["dce", "drops unused volatile loads", "return hasSideEffects(this.#fn, statement) &&", 'return statement.kind !== "load" && hasSideEffects(this.#fn, statement) &&'],
    ["dce", "takes fresh memory for private after it is returned", "|| this.#alias.outlivesFunction(reference)) return;", '|| (reference.base?.kind !== "ssa" && this.#alias.outlivesFunction(reference))) return;'],
    ["dce", "misses what a call reads of a local", "if (reads.length === 0) return;", 'if (reads.length === 0 || statement.kind === "call") return;'],
    ["dom", "reuses volatile loads", "if (accessesVolatile(load)) return;", ""],
    ["dom", "merges calls that read memory", 'reads !== "nothing" || ', ""],
    ["sink", "moves a load past a store", "if (there !== memory.before(statement)) continue;", ""],
    ["pure-const", "overlooks volatile accesses", ' || accessesVolatile(statement)) purity.writes', ") purity.writes"],
    ["pure-const", "overlooks reads of globals", "purity.reads ||= isPlace(operand) && !isPrivateOrFixed(fn, operand);", ""],
    ["pure-const", "overlooks writes to globals", 'places.objectOf(lhs).kind !== "local") purity.writes', 'places.objectOf(lhs).kind === "mem") purity.writes'],
    ["modref", "overlooks escapes", " && !(pointee.regions & Region.escaped)", ""],
    ["modref", "keeps only the first range", "if (!apart.includes(range))", "if (apart.length === 0)"],
    ["static-var", "takes a written variable for read-only", "if (!usage.writers.has(name)) {", "if (!usage.writers.has(name) || variable.initializer) {"],
    ["static-var", "takes a read variable for write-only", "if (!usage.read.has(name)) {", "if (!usage.read.has(name) || !variable.initializer) {"],
    ["forwprop", "spreads a memset byte over half a word", "0x0101010101010101n", "0x01010101n"],
    ["strlen", "copies no terminator", 'builder.compute("plus", length, int(size, 1))', 'builder.compute("plus", length, int(size, 0))'],
  ],
  loops: [
    ["lim", "hoists a load that the loop changes", "if (changing.length === 0) return true;", "if (changing.length >= 0) return true;"],
    ["lim", "hoists a load out of its guard", "return nest.isAlwaysReadable(statement.operands[0]);", "return true;"],
    ["lim", "hoists a division out of its guard", 'isSpeculatable(fn, statement) || (wraps && statement.lhs.type.kind === "integer")', 'isSpeculatable(fn, statement) || statement.lhs.type.kind === "integer"'],
    ["lim", "keeps a variable in a register across calls", "own.has(each) || !(", 'own.has(each) || each.kind === "call" || !('],
    ["lim", "stores at the exit though the loop did not", "guarded = !alwaysStores && !isPrivate", "guarded = false"],
    ["ldist", "makes memmove of a copy that smears", 'if (!readsAhead) return "it may read what an earlier round wrote";', ""],
    ["ldist", "makes memcpy of a copy that may overlap", "if (!overlap(read, store.lhs)) return", "if (read) return"],
    ["ldist", "makes memset of unequal bytes", "bits === byte * ones ?", "bits >> 8n === (bits >> 8n & 0xffn) * (ones >> 8n) ?"],
    ["ldist", "takes a stride for adjacent elements", "(step !== size && step !== -size)", "step % size !== 0n"],
    ["ldist", "starts a backward fill at its first element", "if (step > 0n) return first;", "if (step !== 0n) return first;"],
    ["ldist", "ignores other accesses of the loop", "if (meetsTarget || writesSource) return", "if (writesSource) return"],
    ["tailr", "takes c - f (x) for f (x) + c", '[{ op: "plus", operand }, { op: "negate" }]', '[{ op: "plus", operand }]'],
    ["tailr", "adds the sum before it multiplies", 'if (product) result = build.compute("mult", product, result);', 'if (product) result = build.compute("mult", product, sum ? build.compute("plus", sum, result) : result);'],
    ["tailr", "reuses a frame that an argument points into", "if (needed === 0n) return undefined;", "if (needed >= 0n) return undefined;"],
    ["tailc", "gives up a frame that an argument points into", "if (needed === 0n) return undefined;", "if (needed >= 0n) return undefined;"],
  ],
  values: [
    ["evrp", "shifts a dividend that may be negative", "x.min < 0n || !divisor", "!divisor"],
    ["evrp", "drops a remainder one value too early", "x.max < y.min ||", "x.max <= y.min ||"],
    ["evrp", "drops abs of -1", "if (x && x.min >= 0n) return converted(a);", "if (x && x.min >= -1n) return converted(a);"],
    ["evrp", "takes 0 to 2 for a truth value", "isWithin(0n, 1n)", "isWithin(0n, 2n)"],
    ["evrp", "ignores the sign of a narrower type", "isWithin(types.minimumOf(type), types.maximumOf(type))", "isWithin(types.minimumOf(type), (1n << BigInt(type.bits)) - 1n)"],
    ["phiopt", "takes a bound that is off by two", 'value.value === b.value + (op === "le" || op === "gt" ? 1n : -1n)', 'value.value === b.value + (op === "le" || op === "lt" ? 2n : -2n)'],
    ["phiopt", "makes min and abs of floats with signed zeros", " && fn.semantics.finiteMathOnly && !fn.semantics.signedZeros", ""],
    ["phiopt", "makes abs of x < 2 ? -x : x", '(op === "le" && bound === -1n)', '(op === "le" && bound === 1n)'],
    ["phiopt", "takes any constant for a power of two", " && (yes.value & (yes.value - 1n)) === 0n", ""],
    ["phiopt", "takes 1 for neutral in a sum", "b.value === neutral", "b.value <= 1n"],
    ["ifcombine", "takes any mask for a single bit", " && (mask & (mask - 1n)) === 0n", ""],
    ["ifcombine", "closes a gap of one value", "lows[1] > highs[0] + 1n", "lows[1] > highs[0] + 2n"],
    ["ifcombine", "computes a division before its guard", "isSpeculatable(fn, each) && each.lhs", 'each.kind === "assign" && each.lhs'],
    ["ifcombine", "ignores the phis where the tests meet", " || !samePhiArguments(skip, leave)", ""],
    ["dom", "takes -0.0 for 0.0", " && number.significand !== 0n", ""],
    ["ccp", "extends a signed value with zeros", 'op === "convert" && !left.type.signed &&', 'op === "convert" &&'],
    ["ccp", "takes unequal constants for equal", "isConstant(a) && isConstant(b) && sameOperand(a, b)", 'a.kind === "int" && b.kind === "int" && a.value >> 2n === b.value >> 2n && a.value > 3n'],
    ["pre", "merges tails that differ in an operator", 'else if (statement.kind === "assign") words.push(statement.op);', ""],
  ],
};

export const variants: readonly Variant[] = Object.entries(rows).flatMap(([program, list]) =>
  list.map(([pass, fault, from, to]) => ({ pass, fault, from, to, program })),
);

/** The copy's files, with the edit made. It exports the pass as `planted`. */
export function sourcesOf({ pass, fault, from, to }: Variant): Sources {
  const { sources } = copyOfPass(pass, "planted", ["planted"]);
  const found = [...sources].find(([, text]) => text.includes(from));
  if (!found) throw new Error(`${pass} no longer has the text of '${fault}': ${from}`);
  return sources.set(
    found[0],
    found[1].replace(from, () => to),
  );
}
