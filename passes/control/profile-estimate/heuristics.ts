/** What each of GCC's heuristics says about a two-way branch. */
import {
  builtins,
  calleeName,
  callEffects,
  dominators,
  evaluate,
  evaluateCondition,
  floats,
  hasAttribute,
  induction,
  isConstant,
  isValue,
  loops,
  postDominators,
} from "../../../ir/index.ts";
import type { Block, Cond, Constant, Edge, Func, Statement, Value } from "../../../ir/index.ts";

export interface Prediction {
  readonly heuristic: string;
  readonly edge: Edge;
  /** That the edge is taken. */
  readonly probability: number;
}

/** These decide alone: the first that applies. */
export const firstMatches = [
  "__builtin_expect",
  "cold function call",
  "noreturn call",
  "loop iterations",
  "loop exit",
];

/** For each of GCC's hints, how likely the path to it is when the hint says "not taken". */
const HINTS: Readonly<Record<string, number>> = {
  "early return (on trees)": 0.34,
  goto: 0.34,
  continue: 0.33,
  "cold label": 0.1,
  "hot label": 0.1,
};

export function predict(fn: Func): Map<Block, Prediction[]> {
  const predictions = new Map<Block, Prediction[]>();
  const add = (heuristic: string, edge: Edge, probability: number): void => {
    const list = predictions.get(edge.from) ?? predictions.set(edge.from, []).get(edge.from)!;
    if (!list.some((each) => each.heuristic === heuristic && each.edge === edge))
      list.push({ heuristic, edge, probability });
  };
  const paths = new PathPredictor(fn, add);
  for (const block of dominators(fn).preorder) {
    for (const statement of block.statements) predictPathsTo(fn, block, statement, paths);
    const branch = block.terminator;
    if (branch?.kind !== "cond") continue;
    predictByOperands(fn, block, branch, add);
    for (const edge of block.successors) {
      const loop = loops(fn).loopOf(block);
      if (loop && !loop.contains(edge.to)) {
        const rounds = induction(fn).tripCount(loop);
        if (rounds === undefined) add("loop exit", edge, 0.11);
        else add("loop iterations", edge, 1 / Math.min(Number(rounds) + 1, 100));
      } else if (leadsToCall(fn, edge)) add("call", edge, 0.33);
    }
  }
  return predictions;
}

type Add = (heuristic: string, edge: Edge, probability: number) => void;

function leadsToCall(fn: Func, { from, to }: Edge): boolean {
  if (dominators(fn).parent(to) !== from || postDominators(fn).dominates(to, from)) return false;
  return to.statements.some((each) => each.kind === "call" && !callEffects(fn, each).removable);
}

function predictByOperands(fn: Func, block: Block, { op, operands: [a, b] }: Cond, add: Add): void {
  const taken = block.successor("true")!;
  const expected = expectation(fn, a, 0);
  const outcome = expected && evaluateCondition(fn, op, expected.value, b);
  if (expected && outcome !== undefined)
    add("__builtin_expect", taken, outcome ? expected.probability : 1 - expected.probability);

  const bound = b.kind === "int" ? b.value : undefined;
  if (op === "eq" || op === "ne") {
    const equal =
      a.type.kind === "pointer"
        ? 0.3
        : a.type.kind === "integer" && bound !== 0n
          ? 0.34
          : undefined;
    const heuristic =
      a.type.kind === "pointer" ? "pointer (on trees)" : "opcode values nonequal (on trees)";
    if (equal !== undefined) add(heuristic, taken, op === "eq" ? equal : 1 - equal);
  } else if (["lt", "le", "gt", "ge"].includes(op)) {
    const isNearZero =
      b.kind === "float"
        ? [0, 1, -1].includes(floats.toNumber(b))
        : bound !== undefined && bound >= -1n && bound <= 1n;
    if (isNearZero) add("opcode values positive (on trees)", taken, op[0] === "g" ? 0.59 : 0.41);
  }
}

const DEEPEST_EXPECTATION = 6;

/** The constant that `__builtin_expect` says a value is. */
function expectation(
  fn: Func,
  value: Value,
  depth: number,
): { value: Constant; probability: number } | undefined {
  const definition = depth < DEEPEST_EXPECTATION ? fn.definition(value) : undefined;
  if (definition?.kind === "call" && isExpect(definition)) {
    const [, likely, given] = definition.operands;
    const probability = given?.kind === "float" ? floats.toNumber(given) : 0.9;
    return likely && isConstant(likely) ? { value: likely, probability } : undefined;
  }
  if (definition?.kind !== "assign" || !definition.operands[0]) return undefined;
  const inner = expectation(fn, definition.operands[0], depth + 1);
  const result =
    inner &&
    evaluate(fn, definition.op, definition.lhs.type, [
      inner.value,
      ...definition.operands.slice(1),
    ]);
  return result && { value: result, probability: inner.probability };
}

export function isExpect(statement: Statement): boolean {
  const name = statement.kind === "call" ? calleeName(statement) : undefined;
  const [first] = statement.operands;
  return builtins.named(name ?? "")?.computes === "expect" && !!first && isValue(first);
}

function predictPathsTo(fn: Func, block: Block, statement: Statement, paths: PathPredictor): void {
  if (statement.kind === "predict") {
    const unlikely = Object.hasOwn(HINTS, statement.predictor)
      ? HINTS[statement.predictor]!
      : undefined;
    if (unlikely !== undefined)
      paths.toBlock(block, statement.predictor, statement.taken ? 1 - unlikely : unlikely);
  } else if (statement.kind === "call") {
    const callee = fn.program.function(calleeName(statement) ?? "");
    const { noreturn, builtin } = callEffects(fn, statement);
    const isCold = (callee && hasAttribute(callee, "cold")) || builtin?.cold;
    if (isCold) paths.toBlock(block, "cold function call", 0);
    else if (noreturn) paths.toBlock(block, "noreturn call", 0.0004);
  } else if (statement.kind === "return") {
    const [result] = statement.operands;
    const phi = result && isValue(result) ? fn.definition(result) : undefined;
    if (phi?.kind !== "phi") return;
    const verdicts = phi.operands.map(judgeResult);
    if (verdicts.every((each) => each?.[0] === verdicts[0]?.[0])) return;
    for (const edge of fn.blockOf(phi).predecessors) {
      const verdict = verdicts[edge.index];
      if (verdict) paths.toEdge(edge, ...verdict);
    }
  }
}

function judgeResult(value: Value): [heuristic: string, probability: number] | undefined {
  if (value.kind !== "int") return undefined;
  if (value.type.kind === "pointer") return value.value === 0n ? ["null return", 0.29] : undefined;
  return value.value < 0n
    ? ["negative return", 0.02]
    : value.value > 1n
      ? ["const return", 0.35]
      : undefined;
}

/** Predicts the edges after which there is no way around a block. */
class PathPredictor {
  readonly #fn: Func;
  readonly #add: Add;
  readonly #done = new Map<string, Set<Block>>();

  constructor(fn: Func, add: Add) {
    this.#fn = fn;
    this.#add = add;
  }

  toEdge(edge: Edge, heuristic: string, probability: number): void {
    if (edge.from.successors.length > 1) this.#add(heuristic, edge, probability);
    else this.toBlock(edge.from, heuristic, probability);
  }

  toBlock(target: Block, heuristic: string, probability: number): void {
    const tree = postDominators(this.#fn);
    const done = this.#done.get(heuristic) ?? this.#done.set(heuristic, new Set()).get(heuristic)!;
    const pending = [target];
    for (let block = pending.pop(); block; block = pending.pop()) {
      if (done.has(block)) continue;
      done.add(block);
      for (const edge of block.predecessors) {
        if (tree.dominates(target, edge.from)) pending.push(edge.from);
        else if (!edge.isAbnormal && edge.from.successors.length > 1)
          this.#add(heuristic, edge, probability);
      }
    }
  }
}
