/**
 * What the engine's own evaluator of rules runs against in a proof. Whatever a condition can ask
 * and the types do not settle is a choice, and the rule runs once for each way to make them.
 */
import type { DataLayout } from "../../ir/core/layout.ts";
import { defaultSemantics, type Semantics } from "../../ir/core/program.ts";
import { isIntegerLike, sameType, scalarOf, type Type } from "../../ir/core/types.ts";
import type { Constant } from "../../ir/core/values.ts";
import type { FloatTest, Host, TreeCode } from "../../passes/rules/host.ts";
import type { OperationCode } from "../../passes/rules/rule.ts";
import { Floats } from "./floats.ts";
import { laneNumbers, lanesOf, Meaning, widthOf, type Leaf, type Tree } from "./meaning.ts";
import { toPattern, type Rounding } from "../smt/float-calls.ts";
import { flipped, type SmtTerm, type Terms } from "../smt/terms.ts";

/** What a run has settled about a tree. */
export interface Traits {
  isConstant?: boolean;
  /** Of a vector constant: whether all its lanes are equal. */
  isUniform?: boolean;
  isAddress?: boolean;
  singleUse?: boolean;
  nonzeroBits?: SmtTerm;
  /** A tree that it was taken to be. */
  sameAs?: Tree;
}

const FLAGS = Object.keys(defaultSemantics) as (keyof Semantics)[];

/** Reads flags through a function. */
class Flags {
  readonly read: (name: keyof Semantics) => boolean;

  constructor(read: (name: keyof Semantics) => boolean) {
    this.read = read;
  }

  static {
    for (const name of FLAGS) {
      Object.defineProperty(this.prototype, name, {
        get(this: Flags): boolean {
          return this.read(name);
        },
      });
    }
  }
}

export class SymbolicHost implements Host<Tree, SmtTerm, SmtTerm> {
  readonly domain: Terms;
  readonly layout: DataLayout;
  readonly semantics = new Flags((name) => this.#flag(name)) as unknown as Semantics;
  readonly meaning: Meaning;
  /** What holds on this path. */
  readonly facts: SmtTerm[] = [];
  /** The flags that were asked about. */
  readonly flags: Partial<Record<keyof Semantics, boolean>> = {};
  rounding: Rounding | undefined;
  forSize: boolean | undefined;
  readonly #choose: () => boolean;
  readonly #decided = new Map<SmtTerm, boolean>();
  readonly #traits = new Map<Tree, Traits>();
  readonly #distinct: [Tree, Tree][] = [];
  #masks = 0;

  constructor(terms: Terms, layout: DataLayout, choose: () => boolean) {
    this.layout = layout;
    this.domain = terms;
    this.#choose = choose;
    this.meaning = new Meaning(terms, this);
  }

  #flag(name: keyof Semantics): boolean {
    const { flags } = this;
    // Of -fwrapv and -ftrapv, the later one turns the other off.
    if ((name === "wrapv" && flags.trapv) || (name === "trapv" && flags.wrapv)) return false;
    return (flags[name] ??= this.#choose() !== defaultSemantics[name]);
  }

  round(): Rounding {
    if (!this.semantics.roundingMath) return "RNE";
    const modes = [
      ["RNE", "RTZ"],
      ["RTN", "RTP"],
    ] as const;
    return (this.rounding ??= modes[this.#choose() ? 1 : 0][this.#choose() ? 1 : 0]);
  }

  get optimizeSize(): boolean {
    return (this.forSize ??= this.#choose());
  }

  traitsOf(tree: Tree): Traits {
    let traits = this.#traits.get(tree);
    if (!traits) this.#traits.set(tree, (traits = {}));
    return traits;
  }

  decide(condition: SmtTerm): boolean {
    if (condition.value !== undefined) return condition.value === 1n;
    const [plain, negated] = flipped(condition);
    let holds = this.#decided.get(plain);
    if (holds === undefined) {
      this.#decided.set(plain, (holds = this.#choose()));
      this.facts.push(holds ? plain : this.domain.not(plain));
    }
    return negated ? !holds : holds;
  }

  known(value: SmtTerm): bigint | undefined {
    return value.value;
  }

  typeOf(tree: Tree): Type {
    return tree.type;
  }

  #isConstant(tree: Tree): boolean {
    if (tree.kind === "operation") return tree.isFolded;
    return (this.traitsOf(tree).isConstant ??= this.#choose());
  }

  /** The value of a scalar constant, or of each lane of a uniform vector. */
  #uniformValue(tree: Tree): SmtTerm | undefined {
    if (tree.type.kind === "complex" || !this.#isConstant(tree)) return undefined;
    const lanes = laneNumbers(tree.type).map((lane) => this.meaning.of(tree, lane).value);
    const first = lanes[0]!;
    if (lanes.every((lane) => lane === first)) return first;
    // Two lanes that are equal do not make a longer vector uniform.
    const traits = this.traitsOf(tree);
    if (traits.isUniform === undefined && (traits.isUniform = this.#choose()))
      this.facts.push(...lanes.slice(1).map((lane) => this.domain.compare("eq", first, lane)));
    return traits.isUniform ? first : undefined;
  }

  codeOf(tree: Tree): TreeCode {
    const { kind } = tree.type;
    if (this.#isConstant(tree)) {
      if (kind === "vector" || kind === "complex")
        return kind === "vector" ? "VECTOR_CST" : "COMPLEX_CST";
      return kind === "float" ? "REAL_CST" : "INTEGER_CST";
    }
    const canBeAddress = kind === "pointer" && tree.kind === "leaf";
    return canBeAddress && (this.traitsOf(tree).isAddress ??= this.#choose())
      ? "ADDR_EXPR"
      : "SSA_NAME";
  }

  integerOf(tree: Tree): SmtTerm | undefined {
    return isIntegerLike(scalarOf(tree.type)) ? this.#uniformValue(tree) : undefined;
  }

  floatIs(tree: Tree, test: FloatTest): boolean {
    const scalar = scalarOf(tree.type);
    if (scalar.kind !== "float") return false;
    const value = this.#uniformValue(tree);
    return value !== undefined && this.decide(new Floats(this.domain, scalar).test(value, test));
  }

  /** Any mask that covers the value, since a pass may know much or nothing. */
  nonzeroBits(tree: Tree): SmtTerm {
    const terms = this.domain;
    const traits = this.traitsOf(tree);
    if (traits.nonzeroBits) return traits.nonzeroBits;
    const mask = terms.variable(`mask ${this.#masks++}`, widthOf(tree.type));
    for (let lane = 0; lane < lanesOf(tree.type); lane++) {
      const { value } = this.meaning.of(tree, lane);
      this.facts.push(terms.compare("eq", terms.binary("and", value, mask), value));
    }
    return (traits.nonzeroBits = mask);
  }

  same(a: Tree, b: Tree): boolean {
    if (a === b || this.traitsOf(a).sameAs === b || this.traitsOf(b).sameAs === a) return true;
    if (!sameType(a.type, b.type)) return false;
    const isConstant = this.#isConstant(a);
    if (isConstant !== this.#isConstant(b)) return false;
    if (isConstant && lanesOf(a.type) === 1) return this.decide(this.equal(a, b));
    if (this.#distinct.some((pair) => pair.includes(a) && pair.includes(b))) return false;
    if (!this.#choose()) {
      this.#distinct.push([a, b]);
      return false;
    }
    this.facts.push(this.equal(a, b));
    if (b.kind === "leaf") this.traitsOf(b).sameAs = a;
    else this.traitsOf(a).sameAs = b;
    return true;
  }

  /** Whether two trees of one type have the same bits. */
  equal(a: Tree, b: Tree): SmtTerm {
    const terms = this.domain;
    const lane = (i: number): SmtTerm =>
      terms.compare("eq", this.meaning.of(a, i).value, this.meaning.of(b, i).value);
    return laneNumbers(a.type).reduce((all, i) => terms.and(all, lane(i)), terms.true);
  }

  singleUse(tree: Tree): boolean {
    const traits = this.traitsOf(tree);
    return traits.isConstant === true || (traits.singleUse ??= !this.#choose());
  }

  #constantLeaf(type: Type, lane: (index: number) => SmtTerm): Leaf {
    const leaf: Leaf = { kind: "leaf", type, lane };
    this.traitsOf(leaf).isConstant = true;
    return leaf;
  }

  integer(type: Type, value: SmtTerm): Tree {
    return this.#constantLeaf(type, () => value);
  }

  constant(constant: Constant): Tree {
    return this.#constantLeaf(constant.type, (index) => {
      const lane = constant.kind === "composite" ? constant.elements[index]! : constant;
      const bits = lane.kind === "int" ? lane.value : toPattern(lane.type.format, lane.bits);
      return this.domain.constant(bits, widthOf(lane.type));
    });
  }

  /**
   * A leaf that nobody has asked about counts as no constant here. If it is one, the engine folds
   * the operation, which gives the same value and is undefined no more often.
   */
  operation(code: OperationCode, type: Type, operands: readonly Tree[]): Tree {
    const isFolded = operands.every((operand) =>
      operand.kind === "leaf" ? this.traitsOf(operand).isConstant : operand.isFolded,
    );
    return { kind: "operation", code, type, operands, isFolded };
  }

  /** Constants fold unless that is undefined. Anything else may simplify by other rules. */
  isLeaf(tree: Tree): boolean {
    if (tree.kind === "leaf" || !tree.isFolded) return true;
    const dangers = laneNumbers(tree.type).flatMap((lane) => this.meaning.of(tree, lane).dangers);
    return !this.decide(this.domain.any(dangers.map(({ when }) => when)));
  }
}
