/** A question in SMT-LIB's theories of bit vectors and floats. */
import { floatConstraint, isFloatCall } from "./float-calls.ts";
import { subterms, type SmtTerm } from "./terms.ts";

/** Z3's script for a question, in which the variable with id 5 is `t5`. */
export function bitVectorScript(facts: readonly SmtTerm[]): string {
  const all = subterms(facts);
  const lines: string[] = [];
  const functions = new Map<string, string>();
  for (const term of all) {
    if (term.op === "constant") continue;
    const [self, sort] = [nameOf(term), sortOf(term)];
    const operands = term.operands.map(nameOf);
    if (term.op === "variable" || isFloatCall(term)) {
      lines.push(`(declare-const ${self} ${sort})`);
      if (term.op === "call") lines.push(`(assert ${floatConstraint(term, self, operands)})`);
    } else if (term.op === "call") {
      const signature = `(${term.operands.map(sortOf).join(" ")}) ${sort}`;
      const key = term.name + signature;
      if (!functions.has(key)) {
        functions.set(key, `f${functions.size}`);
        lines.push(`(declare-fun ${functions.get(key)} ${signature})`);
      }
      lines.push(`(define-fun ${self} () ${sort} (${functions.get(key)} ${operands.join(" ")}))`);
    } else lines.push(`(define-fun ${self} () ${sort} ${expression(term, operands)})`);
  }
  for (const fact of facts) lines.push(`(assert (= ${nameOf(fact)} #b1))`);
  return lines.join("\n");
}

const nameOf = ({ id, value, bits }: SmtTerm): string =>
  value === undefined ? `t${id}` : `(_ bv${value} ${bits})`;

const sortOf = ({ bits }: SmtTerm): string => `(_ BitVec ${bits})`;

function expression(
  { op, bits, operands: [first] }: SmtTerm,
  [a, b, c]: readonly string[],
): string {
  const from = first!.bits;
  switch (op) {
    case "zext":
    case "sext":
      return `((_ ${op === "sext" ? "sign" : "zero"}_extend ${bits - from}) ${a})`;
    case "trunc":
      return `((_ extract ${bits - 1} 0) ${a})`;
    case "eq":
    case "ult":
    case "slt":
      return `(ite (${op === "eq" ? "=" : `bv${op}`} ${a} ${b}) #b1 #b0)`;
    case "smulo": {
      const wide = (text: string | undefined): string => `((_ sign_extend ${from}) ${text})`;
      return `(ite (= (bvmul ${wide(a)} ${wide(b)}) ${wide(`(bvmul ${a} ${b})`)}) #b0 #b1)`;
    }
    case "ite":
      return `(ite (= ${a} #b1) ${b} ${c})`;
    default:
      return `(bv${op} ${a} ${b})`;
  }
}
