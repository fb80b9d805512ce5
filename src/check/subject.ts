/** What has to be known of a function, and of all that it reaches, to try it alone. */
import { isReadOnlyType } from "../../ir/analysis/alias/index.ts";
import { builtinNamed } from "../../ir/builtins/index.ts";
import { forEachOperand, walkOperand } from "../../ir/core/operands.ts";
import { isVolatile, objectOf } from "../../ir/core/places.ts";
import {
  countStatements,
  hasAttribute,
  ownFunctions,
  type FunctionDefinition,
  type Program,
  type Variable,
} from "../../ir/core/program.ts";
import { reachableSymbols } from "../../ir/core/references.ts";
import { symbolsOf } from "../../ir/core/symbols.ts";
import { scalarOf, type Type } from "../../ir/core/types.ts";
import type { Operand } from "../../ir/core/values.ts";
import { constantsOf, type Constants } from "./constants.ts";

export interface Subject {
  readonly definition: FunctionDefinition;
  /** The exported functions that share a `static` variable with it, and so can set or show that. */
  readonly partners: readonly FunctionDefinition[];
  /** The names of all that it and its partners reach. */
  readonly reached: ReadonlySet<string>;
  /** Those among them that can change. */
  readonly variables: readonly Variable[];
  readonly constants: Constants;
  /** A callee has a `restrict` parameter, so nothing else may touch what it might be given. */
  readonly hasRestrictCallee: boolean;
  /** The address of a `const` local is taken, which an external function may not write through. */
  readonly hasConstLocals: boolean;
  readonly comparesMemory: boolean;
  readonly comparesErrno: boolean;
  readonly strictAliasing: boolean;
}

const MOST_PARTNERS = 6;
/** A trial follows each unset bit, and the code for that takes minutes to compile on a wider `_BitInt`. */
const WIDEST_TRIED = 512;
const reaches = new WeakMap<Program, Map<string, ReadonlySet<string>>>();

export function reachOf(program: Program, name: string): ReadonlySet<string> {
  const known = reaches.get(program) ?? reaches.set(program, new Map()).get(program)!;
  return known.get(name) ?? known.set(name, reachableSymbols(program, [name])).get(name)!;
}

function functionsAmong(program: Program, names: Iterable<string>): FunctionDefinition[] {
  return [...names].flatMap((name) => symbolsOf(program).definition(name) ?? []);
}

/** The subject, or why the function cannot be tried. */
export function subjectOf(program: Program, definition: FunctionDefinition): Subject | string {
  const refusal = whyNotTriable(program, definition);
  if (refusal) return refusal;
  const variablesAmong = (names: Iterable<string>): Variable[] =>
    [...names]
      .flatMap((name) => symbolsOf(program).variable(name) ?? [])
      .filter(({ type }) => !isReadOnlyType(type) || type.volatile);
  const own = reachOf(program, definition.name);
  const statics = variablesAmong(own).filter(({ linkage }) => linkage === "static");
  const partners = ownFunctions(program)
    .filter(
      (each) =>
        (each.linkage === "external" || each === definition) &&
        each.name !== "main" &&
        statics.some(({ name }) => reachOf(program, each.name).has(name)) &&
        !whyNotTriable(program, each),
    )
    .slice(0, MOST_PARTNERS);
  const reached = new Set(
    [own, ...partners.map(({ name }) => reachOf(program, name))].flatMap((each) => [...each]),
  );
  const functions = functionsAmong(program, reached);
  return {
    definition,
    partners,
    reached,
    variables: variablesAmong(reached),
    constants: constantsOf(functions),
    hasRestrictCallee: functions.some(
      (each) => each !== definition && each.parameters.some(({ type }) => type.restrict),
    ),
    hasConstLocals: functions.some((each) => traitsOf(each).hasConstLocals),
    // What setjmp leaves in its buffer belongs to one form of the code.
    comparesMemory: ![...reached].some((each) => builtinNamed(each)?.returnsTwice),
    comparesErrno: functions.every(({ semantics }) => semantics.mathErrno),
    strictAliasing: functions.some(({ semantics }) => semantics.strictAliasing),
  };
}

function whyNotTriable(program: Program, definition: FunctionDefinition): string | undefined {
  const isVague = (type: Type): boolean =>
    type.kind === "unknown" || (type.kind === "record" && !type.definition.complete);
  if ([definition.type.result, ...definition.type.parameters].some(isVague))
    return "the layout of a type in its signature is unknown";
  if (hasAttribute(definition, "naked")) return "it is naked";
  const functions = functionsAmong(program, reachOf(program, definition.name));
  if (functions.some(isInexact)) return "its flags allow floating-point results to change";
  if (functions.some((each) => traitsOf(each).forwardsVarargs))
    return "the arguments that __builtin_va_arg_pack passes on cannot be seen";
  if (functions.some((each) => traitsOf(each).hasHugeIntegers))
    return `it computes with integers of over ${WIDEST_TRIED} bits`;
  return undefined;
}

/** Whether a function computes with floats under a flag such as `-ffast-math`. */
export function isInexact(definition: FunctionDefinition): boolean {
  const { associativeMath, reciprocalMath, finiteMathOnly, signedZeros } = definition.semantics;
  const isFloat = ({ type }: Operand): boolean => scalarOf(type).kind === "float";
  return (
    (associativeMath || reciprocalMath || finiteMathOnly || !signedZeros) &&
    countStatements(definition, (each) => each.operands.some(isFloat)) > 0
  );
}

/** Inlining stores each argument into its parameter, which is one more access if that is volatile. */
export function hasVolatileParameters(program: Program): boolean {
  return program.functions.some(({ parameters }) => parameters.some(isVolatile));
}

interface Traits {
  hasConstLocals: boolean;
  forwardsVarargs: boolean;
  hasHugeIntegers: boolean;
}

const knownTraits = new WeakMap<FunctionDefinition, Traits>();

function traitsOf(definition: FunctionDefinition): Traits {
  if (knownTraits.has(definition)) return knownTraits.get(definition)!;
  const found = { hasConstLocals: false, forwardsVarargs: false, hasHugeIntegers: false };
  const note = (operand: Operand): void => {
    found.hasHugeIntegers ||= operand.type.kind === "integer" && operand.type.bits > WIDEST_TRIED;
    const object = operand.kind === "address" ? objectOf(operand.place) : undefined;
    found.hasConstLocals ||= object?.kind === "local" && isReadOnlyType(object.type);
  };
  for (const { phis, statements } of definition.blocks) {
    for (const each of [...phis, ...statements]) {
      found.forwardsVarargs ||= each.kind === "call" && !!each.forwardsVarargs;
      forEachOperand(each, (operand) => walkOperand(operand, note));
    }
  }
  knownTraits.set(definition, found);
  return found;
}
