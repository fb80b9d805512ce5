/** Turns the statements of one function into the IR's. */
import { printable } from "../../../core/printable.ts";
import { make } from "../../../core/make.ts";
import { operators, type Operator } from "../../../core/operators.ts";
import { addressOf, isVolatile } from "../../../core/places.ts";
import type { Call, Draft } from "../../../core/statements.ts";
import {
  boolType,
  functionType,
  integerType,
  isAggregate,
  sameType,
  scalarOf,
  unqualified,
  vectorOf,
  voidType,
  withQualifier,
  type Type,
} from "../../../core/types.ts";
import { isPlace, type Place, type SsaName, type Value } from "../../../core/values.ts";
import { isConstantTerm, naturalType } from "./constants.ts";
import { notInSsaForm } from "./faults.ts";
import { labelName } from "./labels.ts";
import { known, type Operands } from "./operands.ts";
import {
  selectsPart,
  type CallSyntax,
  type Operation,
  type StatementSyntax,
  type TermSyntax,
} from "./syntax.ts";

type Syntax<K extends StatementSyntax["kind"]> = Extract<StatementSyntax, { kind: K }>;

/** Nothing for a statement that is left out. Others that it needs first go to `pending`. */
export function lowerStatement(
  operands: Operands,
  statement: Exclude<StatementSyntax, { kind: "phi" | "debug" }>,
): Draft | undefined {
  const { fn, scope, c } = operands;
  switch (statement.kind) {
    case "assign":
      return lowerAssignment(operands, statement);
    case "clobber": {
      const { lhs, endOfLife } = statement;
      const name = operands.ssa(lhs);
      if (name) return make.copy(name, fn.undefinedName(name.type));
      const binding = lhs.kind === "name" ? scope.lookUp(lhs) : undefined;
      const isSeveral = binding?.kind === "global" || (binding?.kind === "local" && binding.merged);
      if (isSeveral) return undefined;
      return { kind: "clobber", lhs: operands.place(lhs), operands: [], endOfLife };
    }
    case "call":
      return lowerCall(operands, statement);
    case "cond":
      return make.cond(statement.op, ...compared(operands, statement.operands));
    case "switch":
      return make.switch(operands.count(statement.index));
    case "goto":
      return {
        kind: "goto",
        lhs: undefined,
        operands: [operands.value(statement.target, c.voidPointer)],
      };
    case "return": {
      const { value, at } = statement;
      const { result } = fn.header.type;
      if (!value || !operands.isPlace(value))
        return make.return(value && operands.value(value, result));
      const place = operands.viewAs(operands.place(value, result), result);
      const isResult = place.kind === "local" && place.name === "<retval>";
      return make.return(isResult ? place : inMemory(operands, place, at));
    }
    case "asm": {
      const { template, volatile, constraints, clobbers } = statement;
      const outputs = statement.outputs.map((term) => operands.ssa(term) ?? operands.place(term));
      const inputs = statement.operands.map((term) =>
        operands.isPlace(term) ? operands.place(term) : operands.value(term, undefined),
      );
      const labels = statement.labels.map((label) => labelName(scope, label));
      const parts = { template, volatile, constraints, clobbers, labels, outputs };
      return { kind: "asm", lhs: undefined, ...parts, operands: inputs };
    }
    case "predict": {
      const { predictor, taken } = statement;
      return { kind: "predict", lhs: undefined, operands: [], predictor, taken };
    }
    case "opaque":
      return lowerOpaque(operands, statement);
  }
}

function lowerAssignment(operands: Operands, statement: Syntax<"assign">): Draft {
  const { lhs, rhs, volatile, at } = statement;
  const name = operands.ssa(lhs);
  if (name) {
    if (!operands.isPlace(rhs)) return compute(operands, name, rhs);
    const place = operands.place(rhs, unqualified(name.type));
    return make.load(name, volatile ? withVolatileAccess(place) : place);
  }
  const isString = rhs.kind === "string";
  const offered = isString ? undefined : operands.typeOf(rhs);
  let target = operands.place(lhs, known(offered) ?? operands.storedType(lhs, rhs) ?? offered);
  const type = unqualified(target.type);
  if (operands.isPlace(rhs) || (isString && type.kind === "array")) {
    let source = operands.viewAs(inMemory(operands, operands.place(rhs, type), at), type);
    if (volatile && !isVolatile(source) && !isVolatile(target)) {
      [source, target] = [withVolatileAccess(source), withVolatileAccess(target)];
    }
    return make.store(target, source);
  }
  if (volatile) target = withVolatileAccess(target);
  const isEmpty = rhs.kind === "list" && rhs.elements.length === 0;
  if (isEmpty && type.kind !== "vector")
    return make.store(target, printable({ kind: "zero", type }));
  const isComputed = rhs.kind === "operation" || (rhs.kind === "list" && !isConstantTerm(rhs));
  if (!isComputed) return make.store(target, operands.value(rhs, type));
  if (selectsPart(rhs) && isAggregate(type)) return make.store(target, operands.place(rhs, type));
  return make.store(target, temporary(operands, type, rhs));
}

/** Outside SSA form a scalar variable can be an argument or be copied; in it, it is loaded. */
function inMemory({ scope }: Operands, place: Place, at: number): Place {
  const isNamed = place.kind === "local" || place.kind === "global";
  if (!isNamed || !known(place.type) || isAggregate(place.type)) return place;
  throw notInSsaForm(scope.source, at, `'${place.name}' has no version`);
}

/** For `x ={v} s.a`. Only the last step changes: a dump may not give the type of `s`. */
function withVolatileAccess(place: Place): Place {
  if (isVolatile(place)) return place;
  const type = withQualifier(place.type, "volatile");
  if (place.kind === "field") return printable({ ...place, type, field: { ...place.field, type } });
  if (place.kind === "mem" || place.kind === "targetMem") return printable({ ...place, type });
  const isOpen = place.kind === "index" && place.base.type.kind === "unknown";
  return isOpen ? printable({ ...place, type }) : printable({ kind: "view", type, base: place });
}

function temporary(operands: Operands, type: Type, term: TermSyntax): SsaName {
  const name = operands.fn.newName(type);
  operands.pending.push(compute(operands, name, term));
  return name;
}

function compute(operands: Operands, lhs: SsaName, rhs: TermSyntax): Draft {
  const { type } = lhs;
  if (rhs.kind === "operation")
    return { kind: "assign", lhs, ...lowerOperation(operands, type, rhs) };
  if (rhs.kind !== "list" || rhs.elements.every(({ kind }) => kind === "number"))
    return make.copy(lhs, operands.value(rhs, type));
  const lane = type.kind === "vector" ? type.element : undefined;
  const lanes = rhs.elements.map((each) =>
    operands.value(each, each.kind === "number" ? lane : undefined),
  );
  return { kind: "assign", op: "constructor", lhs, operands: lanes };
}

/** Picks the operator, and gives each constant the type that the operator needs of it. */
export function lowerOperation(
  operands: Operands,
  result: Type,
  operation: Operation,
): { op: Operator; operands: Value[] } {
  const terms = operation.operands as readonly [TermSyntax, TermSyntax, TermSyntax];
  const [first, second, third] = terms;
  const types = terms.map((term) => known(operands.typeOf(term)));
  const common = known(result) ?? types[0] ?? types[1] ?? result;
  const all = (op: Operator, type: Type | undefined): { op: Operator; operands: Value[] } => ({
    op,
    operands: terms.map((term) => operands.value(term, type)),
  });
  const { op } = operation;
  switch (op) {
    case "convert": {
      const value = operands.count(first);
      const isFloat = first.kind === "number" && first.form === "float";
      const [from, to] = [isFloat ? "float" : scalarOf(value.type).kind, scalarOf(result).kind];
      if (from === "integer" && to === "float") return { op: "float", operands: [value] };
      return { op: from === "float" && to === "integer" ? "fix_trunc" : op, operands: [value] };
    }
    case "plus": {
      const base = known(result) ?? types[0];
      if (base?.kind !== "pointer") return all(op, common);
      const values = [operands.value(first, base), operands.value(second, operands.c.sizetype)];
      return { op: "pointer_plus", operands: values };
    }
    case "minus": {
      const pointer = types.find((type) => type?.kind === "pointer");
      return pointer ? all("pointer_diff", pointer) : all(op, common);
    }
    case "trunc_div":
      return all(scalarOf(common).kind === "float" ? "rdiv" : op, common);
    case "complex":
      return all(op, result.kind === "complex" ? result.element : (types[0] ?? types[1]));
    case "widen_mult":
      return all(op, types[0] ?? types[1]);
    case "cond":
    case "vec_cond": {
      const maskType = op === "cond" ? boolType : operands.unknown();
      const test =
        first.kind === "operation" ? temporary(operands, maskType, first) : operands.count(first);
      return {
        op,
        operands: [test, operands.value(second, result), operands.value(third, result)],
      };
    }
    case "vec_perm": {
      const lane = common.kind === "vector" && integerType(common.element.size * 8, false);
      const mask = lane && common.kind === "vector" ? vectorOf(lane, common.length) : undefined;
      const inputs = [first, second].map((term) =>
        operands.value(term, types[0] ?? types[1] ?? result),
      );
      const wanted = types[2] ?? (mask && operands.suits(third, mask) ? mask : undefined);
      return { op, operands: [...inputs, operands.value(third, wanted)] };
    }
    case "bit_field_ref":
      return {
        op,
        operands: [operands.value(first, undefined), operands.count(second), operands.count(third)],
      };
    case "bit_insert": {
      const lane =
        result.kind === "vector" && second.kind === "number" ? result.element : undefined;
      return {
        op,
        operands: [
          operands.value(first, result),
          operands.value(second, lane),
          operands.count(third),
        ],
      };
    }
    default:
      switch (operators[op].shape) {
        case "comparison":
          return { op, operands: compared(operands, [first, second]) };
        case "shift": {
          const type = known(result) ?? types[0] ?? result;
          return { op, operands: [operands.value(first, type), operands.count(second)] };
        }
        case "uniform":
        case "integral":
          return all(op, common);
        case "lanes": {
          if (op === "widen_sum") return all(op, undefined);
          // The third operand is the sum so far.
          const values = terms.map((term, i) => {
            const wanted = i < 2 ? (types[0] ?? types[1]) : result;
            return operands.value(
              term,
              wanted && operands.suits(term, wanted) ? wanted : undefined,
            );
          });
          return { op, operands: values };
        }
        default:
          return all(op, undefined);
      }
  }
}

function compared(operands: Operands, terms: readonly [TermSyntax, TermSyntax]): [Value, Value] {
  const [left, right] = terms.map((term) => operands.typeOf(term));
  // Two integer constants compare alike in any type that holds both.
  const natural = terms
    .map((term) => naturalType(term, operands.fn.layout))
    .find((type) => type && terms.every((term) => operands.suits(term, type)));
  const type = known(left) ?? known(right) ?? left ?? right ?? natural ?? operands.unknown();
  return [operands.value(terms[0], type), operands.value(terms[1], type)];
}

function lowerCall(operands: Operands, call: CallSyntax & { readonly at: number }): Draft<Call> {
  const callee = operands.value(call.callee, operands.c.voidPointer);
  const target = callee.type.kind === "pointer" ? callee.type.target : undefined;
  const declared = target?.kind === "function" ? target : undefined;
  const values = call.operands.map((term, i) => {
    const parameter = declared?.parameters[i];
    if (operands.isPlace(term)) return inMemory(operands, operands.place(term, parameter), call.at);
    return operands.value(
      term,
      parameter && operands.suits(term, parameter) ? parameter : undefined,
    );
  });
  const returned = declared?.result.kind === "void" ? undefined : declared?.result;
  let lhs =
    call.lhs &&
    (operands.ssa(call.lhs) ?? inMemory(operands, operands.place(call.lhs, returned), call.at));
  if (call.volatile && lhs && isPlace(lhs)) lhs = withVolatileAccess(lhs);
  const result = lhs && unqualified(lhs.type);
  const signature =
    declared && (!result || sameType(declared.result, result))
      ? declared
      : functionType(
          result ?? voidType,
          declared?.parameters ?? [],
          declared ?? { prototyped: false },
        );
  return {
    kind: "call",
    lhs,
    callee,
    signature,
    operands: values,
    ...(call.tail && { tail: true }),
    ...(call.forwardsVarargs && { forwardsVarargs: true }),
  };
}

/** It reads each SSA name in its text, and can reach each local in it from then on. */
function lowerOpaque(operands: Operands, { text, lhs, mentions }: Syntax<"opaque">): Draft {
  const output = lhs && operands.ssa(lhs);
  const inputs = new Set<SsaName | Place>();
  for (const name of lhs && !output ? [lhs, ...mentions] : mentions) {
    const kind = operands.scope.lookUp(name)?.kind;
    if (kind === "ssa") inputs.add(operands.ssa(name)!);
    else if (kind === "local") inputs.add(operands.place(name));
  }
  const values = [...inputs].map((each) =>
    isPlace(each) ? addressOf(each, operands.fn.layout) : each,
  );
  return {
    kind: "opaque",
    lhs: undefined,
    text,
    outputs: output ? [output] : [],
    operands: values,
  };
}
