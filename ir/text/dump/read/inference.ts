/**
 * Works out the types that a dump names and does not define.
 *
 * GIMPLE has no implicit conversions, so `_1 = x_2 + y_3` proves that three types are compatible.
 * Unknown types that are compatible form a class, and a known type among them gives its meaning
 * to all. A class that meets two different types stays unknown: one name meant two things.
 */
import { cTypes, integerOfWidth, type DataLayout } from "../../../core/layout.ts";
import {
  arrayOf,
  functionType,
  isAggregate,
  pointerTo,
  qualified,
  sameType,
  unknownType,
  unqualified,
  type Type,
  type UnknownType,
} from "../../../core/types.ts";
import { UNNAMED_ENUM } from "./parse-type.ts";

const STAND_IN = "typeof (";

/** The type of something that the dump does not declare, such as `typeof (g)`. */
export function standIn(subject: string): UnknownType {
  return unknownType(`${STAND_IN}${subject})`);
}

/** What a stand-in is the type of. Nothing for any other type. */
export function subjectOf(type: Type): string | undefined {
  const isStandIn = type.kind === "unknown" && type.name.startsWith(STAND_IN);
  return isStandIn ? type.name.slice(STAND_IN.length, -1) : undefined;
}

/** Dumps spell out pointers, arrays and records, so a typedef name is none of those. */
export function isTypedef(type: Type): boolean {
  return type.kind === "unknown" && subjectOf(type) === undefined;
}

interface TypeClass {
  parent: TypeClass | undefined;
  size: number;
  proven: Type | undefined;
  /** What well-known names such as `uint32_t` suggest, if nothing is proven. */
  presumed: Type | "disputed" | undefined;
  typedef: UnknownType | undefined;
  contradicted: boolean;
}

export class TypeInference {
  readonly #layout: DataLayout;
  readonly #classes = new Map<string, TypeClass>();
  /** The typedefs and tags that signatures use. Any other may differ from function to function. */
  readonly #fileScope = new Set(["bool"]);
  readonly #resolved = new Map<string, Map<Type, Type>>();

  constructor(layout: DataLayout) {
    this.#layout = layout;
  }

  /** Notes a type of a function's signature. */
  share(type: Type): void {
    const named = innermost(type);
    if (named.kind === "unknown") this.#fileScope.add(named.name);
    else if (named.kind === "record") this.#fileScope.add(recordName(named));
  }

  /** A name for an aggregate that is the same wherever its members have the same types. */
  aggregateName(scope: string, type: Type): string | undefined {
    if (type.kind !== "record") return subjectOf(type);
    if (type.definition.tag === "") return undefined;
    const name = recordName(type);
    return this.#fileScope.has(name) ? name : `${scope}::${name}`;
  }

  /** Keeps a type unknown whatever is seen, for a name that stands for several objects. */
  leaveOpen(type: UnknownType): UnknownType {
    this.#classOf("", type).contradicted = true;
    return type;
  }

  /** Notes that a statement of the function `scope` needs two types to be compatible. */
  equate(scope: string, a: Type | undefined, b: Type | undefined): void {
    if (!a || !b || a === b) return;
    if (a.kind !== "unknown") [a, b] = [b, a];
    if (a.kind !== "unknown" || a.name === UNNAMED_ENUM) return;
    const first = this.#classOf(scope, a);
    if (first.contradicted) return;
    if (b.kind !== "unknown") return prove(first, this.#closed(b));
    const second = this.#classOf(scope, b);
    if (b.name !== UNNAMED_ENUM && !second.contradicted && first !== second) merge(first, second);
  }

  /** The type with all that is known filled in. Ask only after the last `equate`. */
  resolve(scope: string, type: Type): Type {
    if (type.kind === "integer" || type.kind === "record") return type;
    let known = this.#resolved.get(scope);
    if (!known) this.#resolved.set(scope, (known = new Map()));
    let resolved = known.get(type);
    if (!resolved) {
      const { const: isConst, volatile, restrict, mayAlias } = type;
      const qualifiers = { const: isConst, volatile, restrict, mayAlias };
      const plain = this.#resolvePlain(scope, unqualified(type));
      resolved = qualified(plain, type.alias ? { ...qualifiers, alias: type.alias } : qualifiers);
      known.set(type, resolved);
    }
    return resolved;
  }

  #resolvePlain(scope: string, type: Type): Type {
    const resolve = (part: Type): Type => this.resolve(scope, part);
    switch (type.kind) {
      case "pointer":
        return pointerTo(resolve(type.target), this.#layout);
      case "array":
        return arrayOf(resolve(type.element), type.length);
      case "function":
        return functionType(resolve(type.result), type.parameters.map(resolve), type);
      case "unknown": {
        const { contradicted, proven, presumed, typedef } = this.#classOf(scope, type);
        const agreed = proven ?? (presumed === "disputed" ? undefined : presumed);
        const meaning = contradicted ? wellKnown(type.name, this.#layout) : agreed;
        if (isTypedef(type)) return meaning ? qualified(meaning, { alias: type.name }) : type;
        // What is proven may mention typedefs; it mentions no stand-in, so this ends.
        return meaning ? resolve(meaning) : contradicted ? type : (typedef ?? type);
      }
      default:
        return type;
    }
  }

  /** All pointers are compatible, so nothing is lost by forgetting a target that is not known. */
  #closed(type: Type): Type | undefined {
    if (subjectOf(innermost(type)) === undefined) return unqualified(type);
    return type.kind === "pointer" ? cTypes(this.#layout).voidPointer : undefined;
  }

  #classOf(scope: string, type: UnknownType): TypeClass {
    const { name } = type;
    const key = isTypedef(type) && !this.#fileScope.has(name) ? `${scope}::${name}` : name;
    let found = this.#classes.get(key);
    if (!found) {
      const presumed = wellKnown(name, this.#layout);
      const typedef = isTypedef(type) ? unqualified(type) : undefined;
      found = {
        parent: undefined,
        size: 1,
        proven: undefined,
        presumed,
        typedef,
        contradicted: false,
      };
      this.#classes.set(key, found);
    }
    while (found.parent) found = found.parent;
    return found;
  }
}

function prove(target: TypeClass, type: Type | undefined): void {
  const proven = (target.proven ??= type);
  if (!proven) return;
  const isSpelledOut = proven.kind === "pointer" || isAggregate(proven);
  if (!sameType(proven, type ?? proven) || (target.typedef && isSpelledOut)) {
    target.contradicted = true;
  }
}

function merge(a: TypeClass, b: TypeClass): void {
  const [root, child] = a.size >= b.size ? [a, b] : [b, a];
  child.parent = root;
  root.size += child.size;
  root.typedef ??= child.typedef;
  const [first = child.presumed, second = first] = [root.presumed, child.presumed];
  const agree = typeof first === "object" && typeof second === "object" && sameType(first, second);
  root.presumed = agree || !first ? first : "disputed";
  prove(root, child.proven);
}

function innermost(type: Type): Type {
  while (type.kind === "pointer" || type.kind === "array") {
    type = type.kind === "pointer" ? type.target : type.element;
  }
  return type;
}

function recordName({ definition }: Extract<Type, { kind: "record" }>): string {
  return `${definition.keyword} ${definition.tag}`;
}

/** The typedefs whose meaning C or POSIX ties to the data layout. */
function wellKnown(name: string, layout: DataLayout): Type | undefined {
  const c = cTypes(layout);
  const exact = /^(?:__)?(u?)int(8|16|32|64|128)_t$/.exec(name);
  if (exact) return integerOfWidth(Number(exact[2]), exact[1] === "", layout);
  if (name === "size_t" || name === "uintptr_t") return c.size;
  return name === "ptrdiff_t" || name === "ssize_t" || name === "intptr_t" ? c.ptrdiff : undefined;
}
