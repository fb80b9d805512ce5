/** The statements that do not end a block: assignments, calls, phis, asm and debug binds. */
import { printable } from "../../../core/printable.ts";
import { builtinNamed } from "../../../builtins/index.ts";
import { make } from "../../../core/make.ts";
import { addressOf } from "../../../core/places.ts";
import {
  functionType,
  isAggregate,
  sameType,
  unqualified,
  voidType,
  type FunctionType,
  type Type,
} from "../../../core/types.ts";
import {
  isPlace,
  local,
  type Local,
  type Place,
  type SsaName,
  type Value,
} from "../../../core/values.ts";
import { quote } from "../../lexer.ts";
import { unescapeText } from "../../literals.ts";
import { allowsMemory, isRegisterType } from "../conventions.ts";
import { describeType } from "./describe.ts";
import { nameOf, synonyms } from "../names.ts";
import type { BodyReader } from "./body.ts";
import { adapt, readCount, readText } from "./literals.ts";
import type { WrittenOperand } from "./operands.ts";
import { parenthesized, readTypeName, startsType } from "./types.ts";
import { operators } from "../../../core/operators.ts";

/** What a statement writes. An undeclared name has no `target` until its type is known. */
interface Destination {
  readonly target: SsaName | Place | undefined;
  readonly token: number;
  /** It stands in `__PLACE (…)`, so no temporary comes between it and the statement. */
  readonly inPlace: boolean;
}

function readInPlace({ tokens, operands, unit }: BodyReader): Place | undefined {
  if (!tokens.accept("__PLACE")) return undefined;
  const token = tokens.at + 1;
  return parenthesized(unit, () => operands.place(operands.unary(), token));
}

function destinationOf(body: BodyReader, term: WrittenOperand, token: number): Destination {
  const target = term.kind === "ssa" ? term : body.operands.place(term, token);
  return { target, token, inPlace: false };
}

/** An argument or a returned value: an aggregate stays in its place, and all else is a value. */
export function readArgument(body: BodyReader, context?: Type, keepsArrays = false): Value | Place {
  const { operands, tokens } = body;
  const token = tokens.at;
  const inPlace = readInPlace(body);
  if (inPlace) return inPlace;
  const term = operands.expression(context);
  if (term.kind !== "number" && isPlace(term)) {
    const { kind } = term.type;
    const keeps = kind === "array" && keepsArrays && context?.kind === "array";
    if (kind === "record" || kind === "unknown" || keeps) return term;
  }
  return operands.value(term, token, context);
}

export function readAssignment(body: BodyReader): void {
  const { tokens, operands, names } = body;
  const token = tokens.at;
  let destination: Destination;
  if (tokens.peek() === "=" && names.isUntyped(token)) {
    tokens.next();
    destination = { target: undefined, token, inPlace: false };
  } else if (tokens.is("__PLACE"))
    destination = { target: readInPlace(body), token, inPlace: true };
  else {
    const callee = readSpecialCallee(body);
    if (callee) return readCall(body, undefined, callee);
    const term = operands.unary();
    if (tokens.is("(")) return readCall(body, undefined, calleeOf(body, term, token));
    if (/^(\+\+|--|[-+*/%&|^]=|<<=|>>=)$/.test(tokens.text)) {
      throw tokens.error(
        `GIMPLE has no '${tokens.text}'; write the operation out, as in 'a = a + 1'`,
      );
    }
    if (!tokens.is("=")) throw tokens.expected("'=' or '('");
    destination = destinationOf(body, term, token);
  }
  tokens.expect("=");
  // GCC marks a volatile access with `={v}`, which the types tell too.
  if (tokens.is("{") && tokens.peek() === "v" && tokens.peek(2) === "}" && tokens.peek(3) !== ";")
    tokens.at += 3;
  if (tokens.is("__PHI")) return readPhi(body, destination);
  if (readClobber(body, destination)) return;
  const callee = readSpecialCallee(body);
  if (callee) return readCall(body, destination, callee);
  const start = tokens.at;
  const inPlace = readInPlace(body);
  const source = inPlace ?? operands.expression(destination.target?.type);
  if (tokens.is("(")) return readCall(body, destination, calleeOf(body, source, start));
  tokens.expect(";");
  assign(body, destination, source, start, inPlace !== undefined);
}

function assign(
  body: BodyReader,
  destination: Destination,
  term: WrittenOperand,
  start: number,
  inPlace: boolean,
): void {
  const { operands, tokens, unit } = body;
  const { target } = destination;
  if (target && target.kind !== "ssa") {
    const isMemory = term.kind !== "number" && isPlace(term);
    if (term.kind === "zero" || inPlace) return body.add(make.store(target, term as Place));
    if (isMemory && !isRegisterType(target.type) && !isRegisterType(term.type)) {
      const fills =
        tokens.kinds[start] === "string" && term.kind === "string" && target.type.kind === "array";
      return body.add(make.store(target, fills ? printable({ ...term, type: target.type }) : term));
    }
    if (term.kind !== "expression")
      return body.add(make.store(target, operands.value(term, start, target.type)));
  }
  const source =
    term.kind === "number" ? adapt(unit, term, target?.type) : operands.decay(term, target?.type);
  if (source.kind === "zero" || source.kind === "number")
    throw tokens.error("only memory can be cleared with '{}'", start);
  const isCast = source.kind === "expression" && operators[source.op].converts;
  if (isCast && target && tokens.texts[start] === "(" && !sameType(source.type, target.type)) {
    const types = `${describeType(source.type)}, but it is assigned to ${describeType(target.type)}`;
    throw tokens.error(`this converts to ${types}`, start);
  }
  write(body, destination, source.type, (lhs) => body.compute(lhs, source));
}

/** Has `define` set an SSA name, which is the destination or is then stored there. */
function write(
  body: BodyReader,
  { target, token }: Destination,
  type: Type,
  define: (lhs: SsaName) => void,
): void {
  const { names } = body;
  if (target && target.kind !== "ssa") {
    if (isAggregate(target.type)) {
      throw body.tokens.error(
        `${describeType(type)} cannot be assigned to ${describeType(target.type)}`,
        token,
      );
    }
    const temporary = names.temporary(unqualified(target.type));
    define(temporary);
    body.add(make.store(target, temporary));
  } else {
    const lhs = target ?? names.infer(token, unqualified(type));
    names.define(lhs, token);
    define(lhs);
  }
}

/** `{CLOBBER}` or `_Literal (T) {CLOBBER(eol)}`. */
function readClobber(body: BodyReader, { target, token }: Destination): boolean {
  const { tokens } = body;
  const start = tokens.at;
  if (tokens.is("_Literal") && tokens.peek() === "(") {
    tokens.next();
    tokens.skipBrackets();
  }
  if (!tokens.is("{") || tokens.peek() !== "CLOBBER") {
    tokens.at = start;
    return false;
  }
  if (!target || target.kind === "ssa") throw tokens.error("only memory can be clobbered", token);
  tokens.at += 2;
  const endOfLife =
    tokens.is("(") && /^eo[ls]$/.test(parenthesized(body.unit, () => tokens.take("name", "'eol'")));
  tokens.expect("}");
  tokens.expect(";");
  body.add({ kind: "clobber", lhs: target, operands: [], endOfLife });
  return true;
}

function readPhi(body: BodyReader, { target, token }: Destination): void {
  const { tokens, unit, operands, names } = body;
  if (target && target.kind !== "ssa")
    throw tokens.error("a phi defines an SSA name, such as 'x_1'", token);
  tokens.next();
  if (!tokens.is("(")) throw tokens.expected("'('");
  const start = tokens.at + 1;
  tokens.skipBrackets();
  tokens.expect(";");
  const { scope } = unit;
  const within = <T>(read: () => T): T => {
    const saved = [tokens.at, unit.scope] as const;
    [tokens.at, unit.scope, operands.nests] = [start, scope, true];
    const result = read();
    [tokens.at, unit.scope, operands.nests] = [...saved, false];
    return result;
  };
  const firstArgument = (): Value => {
    body.target();
    tokens.expect(":");
    return operands.readValue();
  };
  const lhs = target ?? names.infer(token, within(firstArgument).type);
  names.define(lhs, token);
  const readArguments = (): { from: ReturnType<BodyReader["target"]>; value: Value }[] =>
    tokens.list(")", () => {
      const from = body.target();
      tokens.expect(":");
      return { from, value: operands.readValue(lhs.type) };
    });
  body.flow.addPhi({
    lhs,
    token,
    location: body.location,
    readArguments: () => within(readArguments),
  });
}

/** A function by name alone has the signature that its call gives it. */
type Callee =
  { readonly value: Value; readonly signature: FunctionType } | { readonly name: string };

/** An internal function, a type-generic builtin, or `((T *) f)`, which calls `f` as a `T`. */
function readSpecialCallee(body: BodyReader): Callee | undefined {
  const { tokens, unit, operands } = body;
  if (tokens.is(".") && tokens.peekKind() === "name")
    return { name: tokens.next() + nameOf(tokens.next()) };
  if (tokens.is("(") && tokens.peek() === "(" && startsType(unit, 2)) {
    const start = tokens.at;
    tokens.skipBrackets();
    const isCall = tokens.is("(");
    tokens.at = start;
    if (!isCall) return undefined;
    return parenthesized(unit, () => {
      const type = parenthesized(unit, () => readTypeName(unit));
      if (type.kind === "pointer" && type.target.kind === "function") {
        return { signature: type.target, value: operands.readValue() };
      }
      throw tokens.error(`${describeType(type)} cannot be called`, start + 2);
    });
  }
  const word = tokens.text;
  if (
    tokens.peek() !== "(" ||
    !/^__(builtin|atomic|sync)_/.test(word) ||
    word === "__builtin_offsetof"
  )
    return undefined;
  if (unit.scope.find(word) || unit.builtin(word)) return undefined;
  if (!builtinNamed(word))
    unit.warn(`${quote(word)} is not known, so it may do anything`, tokens.at);
  return { name: tokens.next() };
}

function calleeOf({ operands, tokens }: BodyReader, term: WrittenOperand, token: number): Callee {
  const value = operands.value(term, token);
  const { type } = value;
  if (type.kind === "pointer" && type.target.kind === "function")
    return { value, signature: type.target };
  throw tokens.error(
    `${describeType(type)} cannot be called; is a ';' or an operator missing?`,
    token,
  );
}

function readCall(body: BodyReader, destination: Destination | undefined, callee: Callee): void {
  const { tokens, unit } = body;
  const parameters = "signature" in callee ? callee.signature.parameters : [];
  const operands: (Value | Place)[] = [];
  let forwardsVarargs = false;
  tokens.expect("(");
  tokens.list(")", (i) => {
    if (forwardsVarargs) throw tokens.expected("')'");
    if (tokens.is("__builtin_va_arg_pack") && tokens.peek() === "(" && tokens.peek(2) === ")") {
      tokens.at += 3;
      forwardsVarargs = true;
    } else operands.push(readArgument(body, parameters[i]));
  });
  tokens.expect(";");
  let tail = false;
  while (tokens.is("[") && tokens.peekKind() === "name") {
    tail ||= tokens.peek() === "tail" || tokens.peek() === "must";
    if (!/^(tail|must|return)$/.test(tokens.peek())) throw tokens.error("expected '[tail call]'");
    tokens.skipBrackets();
  }
  let target = callee;
  if ("name" in target) {
    if (destination && !destination.target)
      throw tokens.error("declare this name, to give the call its type", destination.token);
    const result = destination?.target ? unqualified(destination.target.type) : voidType;
    const signature = functionType(
      result,
      operands.map((operand) => unqualified(operand.type)),
    );
    target = {
      signature,
      value: addressOf(
        printable({ kind: "function", type: signature, name: target.name }),
        unit.layout,
      ),
    };
  }
  const { value, signature } = target;
  const add = (lhs: SsaName | Place | undefined): void =>
    body.add({
      kind: "call",
      lhs,
      callee: value,
      signature,
      operands,
      ...(tail && { tail }),
      ...(forwardsVarargs && { forwardsVarargs }),
    });
  const place = destination?.target?.kind === "ssa" ? undefined : destination?.target;
  if (!destination || (place && (destination.inPlace || !isRegisterType(place.type)))) add(place);
  else write(body, destination, signature.result, add);
}

/** `# DEBUG x => a_1 + 1`. The markers that GCC prints between statements carry nothing. */
export function readDebugBind(body: BodyReader): void {
  const { tokens, unit, operands } = body;
  tokens.next();
  tokens.expect("DEBUG");
  const token = tokens.at;
  const identifier = tokens.take("name", "a variable");
  if (/^(BEGIN_STMT|INLINE_ENTRY)$/.test(identifier) && !tokens.is("=>")) {
    while (!tokens.is(";") && tokens.kind !== "end") tokens.next();
    return;
  }
  const binding = unit.scope.find(identifier);
  tokens.expect("=>");
  let variable: Local | undefined = binding?.kind === "local" ? binding.local : undefined;
  const start = tokens.at;
  operands.nests = true;
  const value = tokens.accept("NULL")
    ? undefined
    : operands.nested(operands.expression(), start, variable?.type);
  operands.nests = false;
  if (!variable) {
    if (binding || !value)
      throw tokens.error(`${quote(identifier)} is not declared as a local`, token);
    variable = local(nameOf(identifier), value.type);
    unit.bind(identifier, { kind: "local", local: variable, token });
  }
  if (!tokens.is("}")) tokens.expect(";");
  body.add({ kind: "debug", lhs: undefined, variable, operands: value ? [value] : [] });
}

/** Reads what follows a `:`, if one is there, up to the next `:` or `)`. */
function readSection<T>({ tokens }: BodyReader, item: () => T): T[] {
  const items: T[] = [];
  if (!tokens.accept(":") || tokens.is(":") || tokens.is(")")) return items;
  do items.push(item());
  while (tokens.accept(","));
  return items;
}

/** An operand of a barrier. A scalar in memory goes through a temporary unless `inMemory`. */
function readOutput(body: BodyReader, inMemory: boolean, stores: (() => void)[]): SsaName | Place {
  const { tokens, operands, names } = body;
  const token = tokens.at + Number(tokens.is("("));
  const inPlace = readInPlace(body);
  if (inPlace) return inPlace;
  const target = destinationOf(body, operands.unary(), token).target!;
  if (target.kind === "ssa") names.define(target, token);
  if (target.kind === "ssa" || inMemory || !isRegisterType(target.type)) return target;
  const temporary = names.temporary(unqualified(target.type));
  stores.push(() => body.add(make.store(target, temporary)));
  return temporary;
}

function readInput(body: BodyReader, inMemory: boolean): Value | Place {
  const { tokens, operands } = body;
  const token = tokens.at;
  const inPlace = readInPlace(body);
  if (inPlace) return inPlace;
  const term = operands.unary();
  const stays =
    term.kind !== "number" &&
    isPlace(term) &&
    term.type.kind !== "function" &&
    (inMemory || !isRegisterType(term.type));
  return stays ? term : operands.value(term, token);
}

export function readAsm(body: BodyReader): void {
  const { tokens } = body;
  let volatile = false;
  for (tokens.next(); /^(volatile|inline|goto)$/.test(synonyms.get(tokens.text) ?? tokens.text);) {
    if (tokens.next().includes("volatile")) volatile = true;
  }
  tokens.expect("(");
  const template = readText(tokens);
  const constraints: string[] = [];
  const stores: (() => void)[] = [];
  const readConstraint = (): boolean => {
    let name = "";
    if (tokens.accept("[")) {
      name = `[${tokens.take("name", "the operand's name")}]`;
      tokens.expect("]");
    }
    const token = tokens.at;
    // Not `readText`, which would run on into a string that is the operand.
    const constraint = name + unescapeText(tokens.take("string", "a constraint").slice(1, -1));
    if (/^(\[.*\])?\+/.test(constraint) && !allowsMemory(constraint)) {
      throw tokens.error("GIMPLE has no '+' constraint; use '=' and a matching input", token);
    }
    constraints.push(constraint);
    return allowsMemory(constraint);
  };
  const outputs = readSection(body, () => readOutput(body, readConstraint(), stores));
  const operands = readSection(body, () => readInput(body, readConstraint()));
  const clobbers = readSection(body, () => readText(tokens));
  const labels = readSection(body, () => nameOf(tokens.take("name", "a label")));
  tokens.expect(")");
  tokens.expect(";");
  body.add({
    kind: "asm",
    lhs: undefined,
    template,
    volatile,
    outputs,
    operands,
    constraints,
    clobbers,
    labels,
  });
  for (const store of stores) store();
}

/** `__OPAQUE ("text" : outputs : inputs);` */
export function readOpaque(body: BodyReader): void {
  const { tokens } = body;
  tokens.next();
  tokens.expect("(");
  const text = readText(tokens);
  const outputs = readSection(body, () => readOutput(body, true, []));
  const operands = readSection(body, () => readInput(body, true));
  tokens.expect(")");
  tokens.expect(";");
  body.add({ kind: "opaque", lhs: undefined, text, outputs, operands });
}

/** `__PREDICT ("goto", 0);` */
export function readPredict(body: BodyReader): void {
  const { tokens } = body;
  tokens.next();
  tokens.expect("(");
  const predictor = readText(tokens);
  tokens.expect(",");
  const taken = readCount(tokens, "1 for likely or 0 for unlikely", 1) === 1;
  tokens.expect(")");
  tokens.expect(";");
  body.add({ kind: "predict", lhs: undefined, operands: [], predictor, taken });
}
