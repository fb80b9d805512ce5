/** What the compiler knows about C's library, GCC's builtins and its internal functions. */
import { printable } from "../core/printable.ts";
import { cTypes, integerOfWidth, type DataLayout } from "../core/layout.ts";
import type { FunctionDeclaration } from "../core/program.ts";
import { hasAttribute } from "../core/program.ts";
import { calleeName, type Call, type Draft } from "../core/statements.ts";
import type { Symbols } from "../core/symbols.ts";
import {
  functionType,
  pointerTo,
  qualified,
  sameType,
  voidType,
  type FunctionType,
  type Type,
} from "../core/types.ts";
import type { Address } from "../core/values.ts";
import type { BuiltinType } from "./builtin.ts";
import { builtinTable, type Builtin } from "./table.ts";

export type * from "./builtin.ts";
export type { Builtin, BuiltinName, Fortification } from "./table.ts";

/** By each name that a program may call it by. */
const bySpelling = new Map<string, Builtin>();
for (const [name, builtin] of builtinTable) {
  bySpelling.set(`__builtin_${name}`, builtin);
  if (!builtin.reserved) bySpelling.set(name, builtin);
}

/** The builtin that a name means, whatever a program declares. */
export function builtinNamed(name: string): Builtin | undefined {
  return bySpelling.get(name);
}

function typeIn(layout: DataLayout, name: BuiltinType): Type {
  const c = cTypes(layout);
  switch (name) {
    case "void":
      return voidType;
    case "uint64":
      return integerOfWidth(64, false, layout);
    case "pointer":
      return c.voidPointer;
    case "constPointer":
      return pointerTo(qualified(voidType, { const: true }), layout);
    case "string":
      return pointerTo(c.char, layout);
    case "constString":
      return pointerTo(qualified(c.char, { const: true }), layout);
    default:
      return c[name];
  }
}

const declarations = new WeakMap<DataLayout, Map<string, FunctionDeclaration>>();

/** A declaration for a builtin that has a prototype. */
export function builtinDeclaration(
  name: string,
  layout: DataLayout,
): FunctionDeclaration | undefined {
  const signature = builtinNamed(name)?.signature;
  if (!signature) return undefined;
  let known = declarations.get(layout);
  if (!known) declarations.set(layout, (known = new Map()));
  let declaration = known.get(name);
  if (!declaration) {
    const { result, parameters, variadic } = signature;
    const types = parameters.map((each) => typeIn(layout, each));
    const type = functionType(typeIn(layout, result), types, { variadic });
    known.set(name, (declaration = { name, type, linkage: "external", attributes: [] }));
  }
  return declaration;
}

/** A callee for a new call to a builtin that has a prototype, such as `__builtin_memcpy`. */
export function builtinCallee(name: string, layout: DataLayout): Address {
  const type = builtinDeclaration(name, layout)?.type;
  if (!type) throw new TypeError(`'${name}' is no builtin with a prototype`);
  return printable({
    kind: "address",
    type: pointerTo(type, layout),
    place: printable({ kind: "function", type, name }),
  });
}

/** The builtin that a call calls: not if the program has its own, or the types do not fit. */
export function builtinOf(call: Draft<Call>, program: Symbols): Builtin | undefined {
  const name = calleeName(call);
  const builtin = name === undefined ? undefined : builtinNamed(name);
  if (name === undefined || !builtin) return undefined;
  if (name === builtin.name && !name.startsWith(".")) {
    const declared = program.function(name);
    if (declared && hasAttribute(declared, "no_builtin") && !builtin.returnsTwice) return undefined;
    if (program.definition(name) && declared?.linkage !== "inline-only") return undefined;
  }
  const type = builtinDeclaration(name, program.layout)?.type;
  if (!type) return builtin;
  const { operands, lhs } = call;
  const fits = fitsPrototype(operands, type, program.layout);
  return fits && (!lhs || sameType(lhs.type, type.result)) ? builtin : undefined;
}

function fitsPrototype(
  operands: Call["operands"],
  type: FunctionType,
  layout: DataLayout,
): boolean {
  return (
    (type.variadic || operands.length === type.parameters.length) &&
    type.parameters.every(
      (parameter, i) => operands[i] && takes(parameter, operands[i].type, layout),
    )
  );
}

/** GCC passes an argument that is narrower than `int`, as that of `bswap16`, as an `int`. */
function takes(parameter: Type, given: Type, layout: DataLayout): boolean {
  if (sameType(parameter, given)) return true;
  const isNarrow = parameter.kind === "integer" && parameter.bits < layout.intBits;
  return isNarrow && sameType(given, cTypes(layout).int);
}
