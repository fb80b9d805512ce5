/** Gathers a chain, and rewrites it. A value becomes a vector of one lane, which keeps its size. */
import { printable, make, types, walkOperand } from "../../../ir/index.ts";
import type {
  Func,
  IntegerType,
  Phi,
  Place,
  SsaName,
  Statement,
  Type,
  Value,
  VectorType,
} from "../../../ir/index.ts";
import { dataOperands, type Candidate } from "./candidates.ts";

export interface Chain {
  readonly statements: ReadonlySet<Candidate>;
  /** The values that are made as scalars, and must be moved in. */
  readonly inputs: readonly SsaName[];
  /** The values that are also needed as scalars, and must be moved out. */
  readonly outputs: readonly SsaName[];
}

/** The candidates that share a value with `seed`, directly or not. */
export function collectChain(
  fn: Func,
  seed: Candidate,
  isCandidate: (statement: Statement) => statement is Candidate,
): Chain {
  const statements = new Set([seed]);
  const names = new Set<SsaName>();
  const [inputs, outputs]: [SsaName[], SsaName[]] = [[], []];
  for (const statement of statements) {
    for (const name of [statement.lhs, ...dataOperands(statement)]) {
      if (name.kind !== "ssa" || names.has(name)) continue;
      names.add(name);
      let hasScalarUse = false;
      for (const use of fn.uses(name)) {
        const isData = isCandidate(use) && (use.kind === "phi" || dataOperands(use).includes(name));
        if (isData) statements.add(use);
        hasScalarUse ||= !isData || (use.kind === "store" && mentions(use.lhs, name));
      }
      const definition = fn.definition(name);
      if (!definition || !isCandidate(definition)) inputs.push(name);
      else {
        statements.add(definition);
        if (hasScalarUse) outputs.push(name);
      }
    }
  }
  return { statements, inputs, outputs };
}

function mentions(place: Place, name: SsaName): boolean {
  let found = false;
  walkOperand(place, (operand) => (found ||= operand === name));
  return found;
}

export function convertChain(fn: Func, { statements, inputs }: Chain): void {
  const vectors = new Map<Value, SsaName>();
  const results = [...statements].flatMap(({ lhs }) => (lhs.kind === "ssa" ? lhs : []));
  for (const name of [...inputs, ...results]) vectors.set(name, fn.newName(vectorFor(name.type)));
  const vector = (value: Value): Value =>
    value.kind === "int"
      ? printable({ kind: "composite", type: vectorFor(value.type), elements: [value] })
      : vectors.get(value)!;

  for (const name of inputs) {
    const move = make.assign(vectors.get(name)!, "view_convert", name);
    const definition = fn.definition(name);
    const start = fn.entry.successors[0]!;
    if (definition) fn.insertAfter(definition, move);
    else fn.prepend(start.to.predecessors.length > 1 ? fn.splitEdge(start) : start.to, move);
  }
  for (const statement of statements) {
    if (statement.kind === "store") {
      const value = vector(dataOperands(statement)[0]!);
      fn.replace(statement, make.store(asVector(statement.lhs), value));
      continue;
    }
    const lhs = vectors.get(statement.lhs)!;
    const moveOut = make.assign(statement.lhs, "view_convert", lhs);
    if (statement.kind === "phi") {
      fn.addPhi(fn.blockOf(statement), lhs, (edge) =>
        vector(fn.phiArgument(statement as Phi, edge)),
      );
      fn.insertAfter(statement, moveOut);
      fn.remove(statement);
      continue;
    }
    if (statement.kind === "load") {
      fn.insertBefore(statement, make.load(lhs, asVector(statement.operands[0])));
    } else {
      const data = dataOperands(statement).map(vector);
      const operands = [...data, ...statement.operands.slice(data.length)];
      fn.insertBefore(statement, { ...statement, lhs, operands });
    }
    fn.replace(statement, moveOut);
  }
  // Removing a move leaves its scalar view in each debug bind, however deep the name stood there.
  for (const name of results) if (fn.useCount(name) === 0) fn.remove(fn.definition(name)!);
}

function vectorFor(type: Type): VectorType {
  return types.vectorOf(types.unqualified(type) as IntegerType, 1);
}

/** The same bytes, with the same alignment and the same type for aliasing. */
function asVector(place: Place): Place {
  const { align, volatile } = place.type;
  const type = types.qualified(vectorFor(place.type), { align, ...(volatile && { volatile }) });
  if (place.kind === "mem" || place.kind === "targetMem") return printable({ ...place, type });
  return printable({ kind: "view", type, base: place });
}
