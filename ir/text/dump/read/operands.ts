/** Turns the terms of one function into the IR's values and places, once types are inferred. */
import { printable } from "../../../core/printable.ts";
import type { Func } from "../../../function/func.ts";
import { cTypes, type CTypes } from "../../../core/layout.ts";
import { make } from "../../../core/make.ts";
import { addressOf, memory } from "../../../core/places.ts";
import type { Draft } from "../../../core/statements.ts";
import {
  arrayOf,
  isAggregate,
  pointerTo,
  sameType,
  unqualified,
  voidType,
  type Field,
  type Type,
} from "../../../core/types.ts";
import { local, type Local, type Place, type SsaName, type Value } from "../../../core/values.ts";
import { formatType } from "../print/format-type.ts";
import {
  constantOf,
  isConstantTerm,
  naturalType,
  spell,
  typeOfSize,
  type ConstantTerm,
} from "./constants.ts";
import { declaredType } from "./evidence.ts";
import { standIn } from "./inference.ts";
import { labelName } from "./labels.ts";
import { integerValue } from "./parse-term.ts";
import type { Scope, SsaBinding } from "./scope.ts";
import { selectsPart, type Memory, type Name, type Operation, type TermSyntax } from "./syntax.ts";
import type { Variables } from "./variables.ts";

/** Where a statement's operands go wrong. The statement supplies the place. */
export class BadOperand extends Error {}

export function known(type: Type | undefined): Type | undefined {
  return type?.kind === "unknown" ? undefined : type;
}

export class Operands {
  readonly scope: Scope;
  readonly fn: Func;
  readonly c: CTypes;
  /** Statements that must run before the one being read. */
  readonly pending: Draft[] = [];
  readonly #variables: Variables;
  #unnamed = 0;

  constructor(scope: Scope, fn: Func, variables: Variables) {
    this.scope = scope;
    this.fn = fn;
    this.c = cTypes(fn.layout);
    this.#variables = variables;
  }

  resolve(type: Type | undefined): Type | undefined {
    return type && this.scope.shared.types.resolve(this.scope.name, type);
  }

  /** A type that is unknown, and like no other. */
  unknown(): Type {
    return standIn(`${this.scope.name}::${++this.#unnamed}`);
  }

  ssaBinding(term: TermSyntax): SsaBinding | undefined {
    const binding = term.kind === "name" ? this.scope.lookUp(term) : undefined;
    return binding?.kind === "ssa" ? binding : undefined;
  }

  ssa(term: TermSyntax): SsaName | undefined {
    const binding = this.ssaBinding(term);
    return binding && this.#variables.ssa(binding);
  }

  /** The type of a term, as far as it does not depend on where the term stands. */
  typeOf(term: TermSyntax): Type | undefined {
    const binding = term.kind === "name" ? this.scope.lookUp(term) : undefined;
    if (term.kind === "string" || binding?.kind === "function") return this.c.voidPointer;
    if (binding?.kind === "ssa") return this.#variables.ssa(binding).type;
    return this.resolve(declaredType(this.scope, term));
  }

  /** Whether a term stands for memory. A string does only where an array is wanted. */
  isPlace(term: TermSyntax): boolean {
    if (selectsPart(term)) return this.isPlace(term.operands[0]!);
    if (term.kind === "name") {
      const kind = this.scope.lookUp(term)?.kind;
      return kind === "local" || kind === "global";
    }
    const { kind } = term;
    return kind === "dereference" || kind === "mem" || kind === "field" || kind === "index";
  }

  /** `wanted` gives a constant its type. */
  value(term: TermSyntax, wanted: Type | undefined): Value {
    if (isConstantTerm(term)) return this.#constant(term, wanted);
    if (term.kind === "address") return addressOf(this.place(term.place), this.fn.layout);
    if (term.kind === "string") return addressOf(this.place(term), this.fn.layout);
    if (term.kind !== "name") throw new BadOperand("expected an SSA name or a constant");
    const binding = this.scope.lookUp(term);
    if (binding?.kind === "ssa") return this.#variables.ssa(binding);
    const isFunction =
      binding?.kind === "function" &&
      (this.scope.shared.functions.get(binding.name)!.isCertain ||
        (known(wanted)?.kind ?? "pointer") === "pointer");
    if (!isFunction) throw new BadOperand(`'${term.text}' is used but never defined`);
    return addressOf(this.place(term), this.fn.layout);
  }

  /** For an index or count, whose type does not matter. */
  count(term: TermSyntax): Value {
    const own = term.kind === "number" ? term.type : undefined;
    return this.value(term, known(this.resolve(own)) ?? naturalType(term, this.fn.layout));
  }

  /** Whether a term is anything but a constant that no value of the type is written as. */
  suits(term: TermSyntax, type: Type): boolean {
    return !isConstantTerm(term) || constantOf(term, type) !== undefined;
  }

  #constant(term: ConstantTerm, wanted: Type | undefined): Value {
    const own = this.typeOf(term);
    const type = unqualified(known(wanted) ?? known(own) ?? wanted ?? own ?? this.unknown());
    const constant = constantOf(term, type);
    if (constant) return constant;
    const cause = `type mismatch: ${spell(term)} is no value of type '${formatType(type)}'`;
    const mayBeTarget = type.kind === "integer" && term.kind === "number" && term.text.length > 9;
    throw new BadOperand(mayBeTarget ? `${cause}; is the dump for another target?` : cause);
  }

  /** `wanted` is the type that it is accessed as, for where the text does not tell. */
  place(term: TermSyntax, wanted?: Type): Place {
    const accessed = (own: Type | undefined): Type =>
      known(own) ?? known(wanted) ?? own ?? wanted ?? this.unknown();
    switch (term.kind) {
      case "name":
        return this.#named(term);
      case "string": {
        const length = (wanted?.kind === "array" && wanted.length) || term.bytes.length;
        const type = wanted?.kind === "array" && wanted.size > 0 ? wanted : undefined;
        const bytes = term.bytes.slice(0, type?.size ?? length);
        return printable({ kind: "string", type: type ?? arrayOf(this.c.char, length), bytes });
      }
      case "dereference": {
        const pointer = this.value(term.pointer, this.c.voidPointer);
        const type = accessed(this.typeOf(term));
        const isExact = pointer.type.kind === "pointer" && pointer.type.target === type;
        return memory(type, pointer, 0, isExact ? pointer.type : pointerTo(type, this.fn.layout));
      }
      case "mem":
        return this.#memory(term, wanted);
      case "field": {
        const base = this.#base(term.base, "record");
        const type = accessed(this.typeOf(term));
        const place = printable({ kind: "field", type, base, field: member(term.name, type) });
        return term.offset ? printable({ ...place, extraOffset: this.count(term.offset) }) : place;
      }
      case "index": {
        const base = this.#array(term.base, wanted);
        const { type: array } = base;
        const element =
          array.kind === "array" || array.kind === "vector" ? array.element : undefined;
        const type = accessed(known(element) ?? this.typeOf(term) ?? element);
        const place = printable({ kind: "index", type, base, index: this.count(term.index) });
        return term.stride ? printable({ ...place, stride: this.count(term.stride) }) : place;
      }
      default:
        if (selectsPart(term)) return this.#part(term, accessed);
        throw new BadOperand("expected a variable or other place in memory");
    }
  }

  #named(name: Name): Place {
    const binding = this.scope.lookUp(name);
    switch (binding?.kind) {
      case "local":
        return this.#variables.local(binding.declaration);
      case "global":
        return this.scope.shared.global(binding.variable);
      case "function":
        return this.scope.shared.function(binding.name);
      case "label": {
        const label = labelName(this.scope, binding.name);
        return printable({ kind: "label", type: voidType, name: label, owner: this.fn.name });
      }
      default:
        throw new BadOperand(`'${name.text}' is an SSA name, and has no place in memory`);
    }
  }

  /** Without `<type>`, a `MEM` says only that the access is as large as the pointer's target. */
  #base(term: TermSyntax, kind: "record" | "array"): Place {
    const implied = term.kind === "mem" ? this.#impliedType(term) : undefined;
    return this.place(term, implied?.kind === kind ? implied : this.unknown());
  }

  #array(term: TermSyntax, element: Type | undefined): Place {
    const isWide = term.kind === "string" && element?.kind === "integer";
    if (!isWide) return this.#base(term, "array");
    return this.place(term, arrayOf(element, Math.ceil(term.bytes.length / element.size)));
  }

  /** Before GCC 10, not even the size was sure to be the same. */
  #impliedType({ aliasType }: Memory): Type | undefined {
    const pointer = this.resolve(aliasType);
    if (pointer?.kind !== "pointer" || pointer.target.kind === "void") return undefined;
    return this.scope.syntax.result ? pointer.target : undefined;
  }

  /** The type that a store of `stored` to `term` has, where neither tells it outright. */
  storedType(term: TermSyntax, stored: TermSyntax): Type | undefined {
    if (term.kind !== "mem" || term.type) return undefined;
    const implied = known(this.#impliedType(term));
    if (implied && (this.isPlace(stored) || (stored.kind === "list" && !stored.elements.length))) {
      return isAggregate(implied) ? implied : arrayOf(this.c.char, implied.size || undefined);
    }
    if (!implied || !isConstantTerm(stored)) return this.unknown();
    if (this.suits(stored, implied)) return implied;
    return typeOfSize(stored, implied.size, this.fn.layout) ?? this.unknown();
  }

  #memory(term: Memory, wanted: Type | undefined): Place {
    const own = this.resolve(term.type);
    const type =
      known(own) ?? known(wanted) ?? own ?? wanted ?? this.#impliedType(term) ?? this.unknown();
    const pointer = this.value(term.pointer, this.c.voidPointer);
    const told = this.resolve(term.aliasType);
    // The old form of a target's address does not tell how it aliases.
    const fallback = this.scope.syntax.dialect.gimple ? pointer.type : undefined;
    const aliasType =
      [told, fallback].find((each) => each?.kind === "pointer") ??
      pointerTo(this.c.char, this.fn.layout);
    const offset = Number(BigInt.asIntN(this.fn.layout.pointerBits, term.offset));
    if (!Number.isSafeInteger(offset * 8)) throw new BadOperand("this offset is too large");
    if (!term.index && !term.index2) return memory(type, pointer, offset, aliasType);
    const [index, index2] = [term.index, term.index2].map((each) => each && this.count(each));
    return printable({
      kind: "targetMem",
      type,
      pointer,
      offset,
      aliasType,
      index,
      step: term.step ?? 1,
      index2,
    });
  }

  #part(term: Operation, accessed: (own: Type | undefined) => Type): Place {
    const [whole, size, position] = term.operands;
    const base =
      this.isPlace(whole!) || whole!.kind === "string" ? this.#whole(whole!) : this.#spill(whole!);
    const own = this.resolve(term.type);
    if (term.op === "view_convert") return printable({ kind: "view", type: accessed(own), base });
    if (term.op !== "bit_field_ref") {
      const type = accessed(base.type.kind === "complex" ? base.type.element : undefined);
      return printable({
        kind: "part",
        type,
        base,
        part: term.op === "realpart" ? "real" : "imag",
      });
    }
    const [bits, offset] = [size!, position!].map((each) =>
      each.kind === "number" && each.form === "integer" ? Number(integerValue(each)) : -1,
    ) as [number, number];
    if (bits <= 0 || offset < 0 || !Number.isSafeInteger(bits + offset)) {
      throw new BadOperand("expected a constant size and position in bits");
    }
    return printable({ kind: "bits", type: accessed(own), base, bits, offset });
  }

  #whole(term: TermSyntax): Place {
    const implied = term.kind === "mem" ? this.#impliedType(term) : undefined;
    const isScalar = implied?.kind === "integer" || implied?.kind === "float";
    return this.place(term, isScalar ? this.unknown() : implied);
  }

  /** GCC can index a register, as in `VIEW_CONVERT_EXPR<int[4]>(v_1)[i_2]`; we need memory. */
  #spill(term: TermSyntax): Local {
    const value = this.value(term, undefined);
    const copy = local(`spill.${++this.#unnamed}`, unqualified(value.type));
    this.pending.push(make.store(copy, value));
    return copy;
  }

  /** Two names for one record, a tag and a typedef, look like two records. */
  viewAs(place: Place, type: Type): Place {
    const differs = place.type.kind === "record" && known(type) && !sameType(place.type, type);
    return differs && type.kind === "record"
      ? printable({ kind: "view", type, base: place })
      : place;
  }
}

/** A member of a record whose layout is unknown. */
function member(name: string, type: Type): Field {
  return { name, type, offset: 0 };
}
