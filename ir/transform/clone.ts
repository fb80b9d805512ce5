/** Copies of whole functions, with some parameters bound to constants. */
import { make } from "../core/make.ts";
import { mapOperands, type Rewrite } from "../core/operands.ts";
import { isStaticConstant } from "../core/places.ts";
import { printable } from "../core/printable.ts";
import { hasAttribute, type Attribute, type FunctionDefinition } from "../core/program.ts";
import { reshaped } from "../core/shapes.ts";
import { calleeName, type Statement } from "../core/statements.ts";
import type { Symbols } from "../core/symbols.ts";
import { functionType, isIntegerLike, qualified, sameType, unqualified } from "../core/types.ts";
import { int, type Local, type Operand, type SsaName, type Value } from "../core/values.ts";
import { commit, openFunction } from "../function/snapshot.ts";
import { cleanUp } from "./cleanup.ts";

/** Why calls of a function may not go to a copy of it, if they may not. */
export function whyNotClonable(definition: FunctionDefinition): string | undefined {
  const forbidding = ["noclone", "noipa", "naked", "returns_twice"].find((name) =>
    hasAttribute(definition, name),
  );
  if (forbidding) return `it has the attribute '${forbidding}'`;
  if (hasAttribute(definition, "weak")) return "another body may replace it at link time";
  if (definition.type.variadic) return "it takes variable arguments";
  for (const { labels, statements } of definition.blocks) {
    if (labels.some((label) => label.forced)) return "it takes the address of a label";
    for (const statement of statements) {
      if (statement.kind === "opaque") return "it holds a statement that is not understood";
      if (statement.kind === "call" && calleeName(statement) === "__builtin_apply_args")
        return "it uses __builtin_apply_args";
    }
  }
  return undefined;
}

/** These speak of the symbol, and would make the copy visible or have it run unasked. */
const OF_THE_SYMBOL = new Set(
  "alias constructor destructor externally_visible ifunc retain symver used visibility gnu_inline".split(
    " ",
  ),
);
/** These have arguments, none of which is the number of a parameter. */
const WITHOUT_POSITIONS = new Set(["aligned", "assume_aligned", "optimize", "section", "target"]);

/**
 * A static copy of a function, less the parameters that `bound` gives a value for. With `[, five]`,
 * `f (int a, int b)` becomes `name (int a)`, in which `b` is 5.
 */
export function cloneFunction(
  original: FunctionDefinition,
  name: string,
  bound: readonly (Value | undefined)[],
  program: Symbols,
): FunctionDefinition {
  const reason = whyNotClonable(original);
  if (reason)
    throw new TypeError(`'${original.name}' cannot be cloned: ${reason}; ask whyNotClonable first`);
  const bindings = bindingsOf(original, bound);
  const parameters = original.parameters.filter((each) => !bindings.has(each));
  const { type } = original;
  const keeps = (attribute: Attribute): boolean =>
    !OF_THE_SYMBOL.has(attribute.name) &&
    (bindings.size === 0 ||
      attribute.arguments.length === 0 ||
      WITHOUT_POSITIONS.has(attribute.name));

  const names = new Map<SsaName, SsaName>();
  const inMemory = new Set<Binding>();
  const rewrite =
    (isDebug: boolean): Rewrite =>
    (operand): Operand | undefined => {
      const variable = operand.kind === "ssa" ? operand.variable : operand;
      const binding = variable?.kind === "local" ? bindings.get(variable) : undefined;
      if (!binding) return undefined;
      if (operand.kind !== "ssa") {
        if (!isDebug) inMemory.add(binding);
        return binding.local;
      }
      if (operand.isDefault) return binding.value;
      if (!names.has(operand))
        names.set(operand, printable({ ...operand, variable: binding.local }));
      return names.get(operand);
    };
  const [inCode, inBinds] = [rewrite(false), rewrite(true)];
  const copy = <S extends Statement>(statement: S): S => {
    const mapped = mapOperands(statement, statement.kind === "debug" ? inBinds : inCode, true);
    const variable = mapped.kind === "debug" && bindings.get(mapped.variable)?.local;
    return variable
      ? reshaped({ ...mapped, variable }, mapped.id, mapped.location, undefined, mapped.operands)
      : mapped;
  };

  const clone: FunctionDefinition = Object.freeze({
    name,
    linkage: "static",
    attributes: original.attributes.filter(keeps),
    location: original.location,
    type:
      bindings.size === 0
        ? type
        : functionType(
            type.result,
            parameters.map((each) => unqualified(each.type)),
          ),
    parameters,
    semantics: original.semantics,
    blocks: original.blocks.map((block) => ({
      ...block,
      phis: block.phis.map(copy),
      statements: block.statements.map(copy),
    })),
    defaultNames: original.defaultNames.filter(
      ({ variable }) => !variable || !bindings.has(variable),
    ),
    limits: original.limits,
  });
  if (inMemory.size === 0) return clone;
  const fn = openFunction(clone, program);
  const start = fn.splitEdge(fn.entry.successors[0]!);
  for (const { local, value } of inMemory) fn.append(start, make.store(local, value));
  cleanUp(fn);
  return commit(fn);
}

interface Binding {
  /** The variable that stands for the parameter in the copy. */
  readonly local: Local;
  readonly value: Value;
}

function bindingsOf(
  { name, parameters }: FunctionDefinition,
  bound: readonly (Value | undefined)[],
): Map<Local, Binding> {
  const bindings = new Map<Local, Binding>();
  bound.forEach((given, i) => {
    if (!given) return;
    const parameter = parameters[i];
    if (!parameter)
      throw new TypeError(`'${name}' has no parameter ${i} to bind; they count from 0`);
    const type = unqualified(parameter.type);
    // GCC passes a `char` or `short` as an `int`.
    const value = given.kind === "int" && isIntegerLike(type) ? int(type, given.value) : given;
    if (!isStaticConstant(value) || !sameType(value.type, type))
      throw new TypeError(
        `'${parameter.name}' of '${name}' needs a static constant of its type, and ${given} is none`,
      );
    const writable = qualified(parameter.type, { const: false, restrict: false });
    bindings.set(parameter, {
      value,
      local: printable({ ...parameter, type: writable, isParameter: false }),
    });
  });
  return bindings;
}
