/** What `ccp` knows of each name: nothing yet, a constant, some of its bits, or that it varies. */
import {
  builtins,
  calleeName,
  caseEdge,
  constants,
  int,
  isComparison,
  isInvariant,
  knownBits,
  mapOperand,
  places,
  Range,
  relations,
  sameOperand,
  sameType,
  rangeOfComparison,
  types,
} from "../../../ir/index.ts";
import type {
  Address,
  Assign,
  Block,
  Call,
  Comparison,
  Edge,
  Func,
  IntegerLike,
  KnownBits,
  Operand,
  Phi,
  SsaName,
  Statement,
  Value,
} from "../../../ir/index.ts";
import { properties, type PassContext } from "../../pass.ts";
import { isValueTerm, makeOperation, operationOf, Simplifier } from "../../rules/index.ts";
import type { RuleOperation } from "../../rules/index.ts";
import type { Lattice } from "../../toolkit/index.ts";

interface SomeBits extends KnownBits {
  readonly kind: "some bits";
}

const VARYING = { kind: "varying" } as const;
/** The value of a variable that was never set. */
const UNDEFINED = { kind: "undefined" } as const;

type Invariant = Exclude<Value, SsaName>;
type Knowledge = typeof UNDEFINED | Invariant | SomeBits | typeof VARYING;

export class Constants implements Lattice {
  readonly #fn: Func;
  readonly #simplifier: Simplifier;
  readonly #isLate: boolean;
  readonly #known: (Knowledge | undefined)[];

  constructor(fn: Func, context: PassContext) {
    this.#fn = fn;
    // A rule that looked at a definition would depend on names that the propagation does not track.
    this.#simplifier = new Simplifier(fn, context, { follow: () => false });
    this.#isLate = context.has(properties.afterInlining) || context.has(properties.loopsDone);
    this.#known = new Array<Knowledge | undefined>(fn.versionLimit).fill(undefined);
  }

  constantOf(value: Value): Invariant | undefined {
    const known = this.#of(value);
    return isConstant(known) ? known : undefined;
  }

  /** Nothing if no bit is known. */
  bitsOf(value: Value): KnownBits | undefined {
    return this.#bits(this.#of(value));
  }

  visitPhi(phi: Phi, edges: readonly Edge[]): boolean {
    const { lhs, operands } = phi;
    const old = this.#known[lhs.version];
    if (old === VARYING) return false;
    let merged: Knowledge = old ?? UNDEFINED;
    let mayBeUnset = false;
    for (const edge of edges) {
      const known = edge.isAbnormal ? VARYING : this.#of(operands[edge.index]!);
      mayBeUnset ||= known === UNDEFINED;
      merged = this.#meet(merged, known, lhs);
      if (merged === VARYING) break;
    }
    // Only a constant really takes the place of an unset value, whose bits could be any.
    if (merged.kind === "some bits" && mayBeUnset) merged = VARYING;
    // A counter would lose its bits one round at a time.
    if (merged.kind === "some bits" && old?.kind === "some bits" && merged !== old) {
      merged = widen(merged, lhs.type as IntegerLike);
    }
    return this.#set(lhs, merged);
  }

  visit(statement: Statement, result: SsaName): boolean {
    const old = this.#known[result.version];
    if (old === VARYING) return false;
    let known = this.#evaluate(statement);
    if (isConstant(known) && !sameType(known.type, result.type)) known = VARYING;
    return this.#set(result, old ? this.#meet(old, known, result) : known);
  }

  takenEdge(block: Block): Edge | undefined {
    const branch = block.terminator;
    if (branch?.kind === "cond") {
      const outcome = this.#compare(branch.op, branch.operands[0], branch.operands[1]);
      return outcome === undefined ? undefined : block.successor(outcome ? "true" : "false");
    }
    const index = branch?.kind === "switch" ? this.#of(branch.operands[0]) : undefined;
    return index?.kind === "int" ? caseEdge(block, index.value) : undefined;
  }

  #of(value: Value): Knowledge {
    if (value.kind !== "ssa")
      return value.kind === "address" && !isInvariant(value) ? VARYING : value;
    if (value.isDefault) return value.variable?.isParameter ? VARYING : UNDEFINED;
    return this.#known[value.version] ?? VARYING;
  }

  #set(name: SsaName, known: Knowledge): boolean {
    if (known !== VARYING && this.#simplifier.isAbnormal(name)) known = VARYING;
    const old = this.#known[name.version];
    this.#known[name.version] = known;
    return known !== old;
  }

  /** Gives `a` itself if `b` adds nothing to it. */
  #meet(a: Knowledge, b: Knowledge, { type }: SsaName): Knowledge {
    if (a === UNDEFINED) return b;
    if (b === UNDEFINED || a === b) return a;
    if (isConstant(a) && isConstant(b) && sameOperand(a, b)) return a;
    const x = this.#bits(a);
    const y = x && this.#bits(b);
    if (!x || !y || !types.isIntegerLike(type)) return VARYING;
    const bits = knownBits.either(x, y);
    return a.kind === "some bits" && bits.unknown === a.unknown ? a : fromBits(bits, type);
  }

  #bits(known: Knowledge): KnownBits | undefined {
    if (known.kind === "some bits") return known;
    if (known.kind === "int") return knownBits.exact(known.value, known.type);
    return known.kind === "address" ? alignmentBits(this.#fn, known) : undefined;
  }

  #evaluate(statement: Statement): Knowledge {
    switch (statement.kind) {
      case "assign":
        return this.#evaluateAssign(statement);
      case "load": {
        const root = places.rootOf(statement.operands[0]);
        if (root.kind === "local" || (root.kind === "mem" && !this.constantOf(root.pointer))) break;
        const value = constants.read(this.#fn.program, this.#substituted(statement.operands[0]));
        return value ? this.#of(value) : VARYING;
      }
      case "call":
        return this.#evaluateCall(statement);
      default:
    }
    return VARYING;
  }

  #evaluateAssign({ op, lhs, operands }: Assign): Knowledge {
    const { type } = lhs;
    const [left, right] = operands;
    if (!left) return VARYING;
    if (op === "copy") {
      if (left.kind === "address") return this.#of(this.#substituted(left));
      const known = this.#of(left);
      return known === UNDEFINED ? VARYING : known;
    }
    if (isComparison(op) && type.kind === "integer") {
      const { constant } = rangeOfComparison(type, this.#compare(op, left, right!));
      return constant === undefined ? VARYING : int(type, constant);
    }
    if (op === "cond") {
      const test = this.#of(left);
      const [yes, no] = [this.#of(right!), this.#of(operands[2]!)];
      if (yes === UNDEFINED || no === UNDEFINED) return VARYING;
      return test.kind === "int" ? (test.value ? yes : no) : this.#meet(yes, no, lhs);
    }
    const folded =
      this.constantOf(left) && this.#fold({ kind: "operation", code: op, type, operands });
    if (folded) return folded;
    if (!types.isIntegerLike(type) || !types.isIntegerLike(left.type) || !knownBits.tracks(op))
      return VARYING;
    if (right && !types.isIntegerLike(right.type)) return VARYING;
    const a = this.bitsOf(left);
    const b = right && this.bitsOf(right);
    const addsZeros = op === "convert" && !left.type.signed && left.type.bits < type.bits;
    if (!a && !b && !addsZeros) return VARYING;
    if ((!a || !b) && (op === "plus" || op === "minus" || op === "pointer_plus")) return VARYING;
    const second = right && (b ?? unknownBits(right.type as IntegerLike));
    const bits = knownBits.operate(op, type, left.type, a ?? unknownBits(left.type), second);
    return bits ? fromBits(bits, type) : VARYING;
  }

  #evaluateCall(call: Call): Knowledge {
    const [first] = call.operands;
    const { type } = call.lhs!;
    const builtin = builtins.named(calleeName(call) ?? "");
    if (builtin?.name === "constant_p" && type.kind === "integer" && first) {
      const known = first.kind === "ssa" ? this.constantOf(first) : first;
      const isLiteral =
        known?.kind === "address"
          ? places.extentOf(known.place).base.kind === "string"
          : known?.kind === "int" || known?.kind === "float" || known?.kind === "composite";
      // Until inlining is over, the argument may yet become a constant.
      return isLiteral || this.#isLate ? int(type, Number(isLiteral)) : VARYING;
    }
    const isCandidate = first && (first.kind !== "ssa" || this.constantOf(first));
    const computed = isCandidate ? operationOf(this.#fn, call) : undefined;
    return (computed && this.#fold(computed)) ?? VARYING;
  }

  #fold(written: RuleOperation): Invariant | undefined {
    const operands = written.operands.map((each) => this.constantOf(each as Value));
    if (!operands.every((each) => each !== undefined)) return undefined;
    const term = this.#simplifier.simplify({
      kind: "operation",
      code: written.code,
      type: written.type,
      operands,
    })?.term;
    return term && isValueTerm(term) && term.kind !== "ssa" && isInvariant(term) ? term : undefined;
  }

  #compare(op: Comparison, left: Value, right: Value): boolean | undefined {
    const folded = this.constantOf(left) && this.#fold(makeOperation(op, types.bool, left, right));
    if (folded?.kind === "int") return folded.value !== 0n;
    const a = this.bitsOf(left);
    const b = a && this.bitsOf(right);
    if (!a || !b || !types.isIntegerLike(left.type) || !sameType(left.type, right.type))
      return undefined;
    const all = Range.varying(left.type);
    return relations.decide(op, relations.ofRanges(all.withBits(a), all.withBits(b)));
  }

  #substituted<T extends Operand>(operand: T): T {
    return mapOperand(operand, (each) => (each.kind === "ssa" ? this.constantOf(each) : undefined));
  }
}

function isConstant(known: Knowledge): known is Invariant {
  return known !== VARYING && known !== UNDEFINED && known.kind !== "some bits";
}

function unknownBits({ bits }: IntegerLike): KnownBits {
  return { ones: 0n, unknown: knownBits.low(bits) };
}

function fromBits({ ones, unknown }: KnownBits, type: IntegerLike): Knowledge {
  if (unknown === 0n) return int(type, ones);
  return unknown === knownBits.low(type.bits) ? VARYING : { kind: "some bits", ones, unknown };
}

/** Keeps only the known bits at the low end. */
function widen(bits: KnownBits, type: IntegerLike): Knowledge {
  const tail = knownBits.tail(bits);
  return fromBits({ ones: bits.ones & tail, unknown: knownBits.low(type.bits) ^ tail }, type);
}

/** The low bits of the address of a variable, by the alignment of its type. */
function alignmentBits(fn: Func, address: Address): KnownBits | undefined {
  const { base, offset } = places.extentOf(address.place);
  if ((base.kind !== "local" && base.kind !== "global") || offset === undefined) return undefined;
  // An attribute can lower the alignment.
  const variable = base.kind === "global" ? fn.program.variable(base.name) : undefined;
  if (base.kind === "global" && (!variable?.defined || variable.attributes.length > 0)) {
    return undefined;
  }
  const tail = BigInt(Math.min(base.type.align, 8) - 1);
  if (tail <= 0n || offset % 8 !== 0) return undefined;
  return { ones: BigInt(offset / 8) & tail, unknown: knownBits.low(address.type.bits) ^ tail };
}
