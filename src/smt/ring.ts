/** Equality of terms as polynomials modulo a power of two, which bit-level reasoning is poor at. */
import { ones, type SmtTerm, type Terms } from "./terms.ts";

/** The coefficient of each product, which is the sorted ids of its factors. */
type Polynomial = ReadonlyMap<string, bigint>;

const MOST_PRODUCTS = 200;

/** True if the laws of `+` and `*` alone make two terms equal. */
export function equalAsPolynomials(terms: Terms, left: SmtTerm, right: SmtTerm): boolean {
  const { bits } = left;
  const known = new Map<SmtTerm, Polynomial>();
  const number = (value: bigint): Polynomial => new Map([["", value]]);
  const atom = (term: SmtTerm): Polynomial =>
    term.value === undefined ? new Map([[`${term.id}`, 1n]]) : number(term.value);
  const difference = (a: Polynomial, b: Polynomial): Polynomial => sum(a, product(b, number(-1n)));

  const expand = (term: SmtTerm): Polynomial => {
    const [a, b] = term.operands as [SmtTerm, SmtTerm];
    switch (term.op) {
      case "add":
        return sum(of(a), of(b));
      case "sub":
        return difference(of(a), of(b));
      case "mul":
        return product(of(a), of(b));
      case "xor":
        return b.value === ones(bits) ? difference(number(-1n), of(a)) : atom(term);
      case "shl":
        return product(of(a), atom(terms.binary("shl", terms.constant(1n, bits), b)));
      case "urem":
      case "srem": {
        const quotient = terms.binary(term.op === "urem" ? "udiv" : "sdiv", a, b);
        return difference(of(a), product(atom(quotient), of(b)));
      }
      default:
        return atom(term);
    }
  };
  const of = (term: SmtTerm): Polynomial => {
    let polynomial = known.get(term) ?? expand(term);
    if (polynomial.size > MOST_PRODUCTS) polynomial = atom(term);
    known.set(term, polynomial);
    return polynomial;
  };
  return [...difference(of(left), of(right)).values()].every((each) => !BigInt.asUintN(bits, each));
}

function sum(a: Polynomial, b: Polynomial): Polynomial {
  const result = new Map(a);
  for (const [key, value] of b) result.set(key, (result.get(key) ?? 0n) + value);
  return result;
}

function product(a: Polynomial, b: Polynomial): Polynomial {
  const result = new Map<string, bigint>();
  for (const [left, x] of a) {
    for (const [right, y] of b) {
      const key = `${left} ${right}`.split(" ").filter(Boolean).sort().join(" ");
      result.set(key, (result.get(key) ?? 0n) + x * y);
    }
  }
  return result;
}
