/** One statement on one line, as GCC's dumps and their `-details` text show it. */
import { formatLocation } from "../../../core/location.ts";
import { operators } from "../../../core/operators.ts";
import { spellings } from "../../../core/printable.ts";
import { isComponent, isVolatile } from "../../../core/places.ts";
import type { BlockId } from "../../../core/program.ts";
import { calleeName, type Asm, type Call, type Draft } from "../../../core/statements.ts";
import { voidType } from "../../../core/types.ts";
import { isPlace, type Operand } from "../../../core/values.ts";
import { formatString } from "./constants.ts";
import {
  formatOperand,
  formatOperands,
  formatOperation,
  gccNaming,
  type Naming,
} from "./format-operand.ts";
import { formatType } from "./format-type.ts";

export { formatOperand, gccNaming, type Naming } from "./format-operand.ts";
export { formatType };

spellings.type = formatType;
spellings.operand = formatOperand;
spellings.statement = formatStatement;

export interface FormatOptions {
  /** For a phi: the blocks that its operands come from. */
  readonly predecessors?: readonly BlockId[] | undefined;
  /** Put `[file:line:column]` first. */
  readonly lineno?: boolean | undefined;
  readonly naming?: Naming | undefined;
}

/** The targets of a condition or switch belong to its block, and are left out. */
export function formatStatement(statement: Draft, options: FormatOptions = {}): string {
  const text = spell(statement, options);
  const { location } = statement;
  return options.lineno && location ? `[${formatLocation(location)}] ${text}` : text;
}

function spell(statement: Draft, { predecessors, naming = gccNaming }: FormatOptions): string {
  const format = (operand: Operand): string => formatOperand(operand, naming);
  switch (statement.kind) {
    case "assign": {
      const { lhs, op, operands } = statement;
      return `${format(lhs)} = ${formatOperation(op, lhs.type, operands, naming)};`;
    }
    case "load":
    case "store": {
      const { lhs, operands } = statement;
      const volatile = accessesVolatile(lhs) || accessesVolatile(operands[0]);
      return `${format(lhs)} ${volatile ? "={v}" : "="} ${format(operands[0])};`;
    }
    case "clobber":
      return `${format(statement.lhs)} ={v} {CLOBBER${statement.endOfLife ? "(eol)" : ""}};`;
    case "call":
      return spellCall(statement, naming);
    case "cond": {
      const [left, right] = statement.operands;
      return `if (${format(left)} ${operators[statement.op].symbol} ${format(right)})`;
    }
    case "switch":
      return `switch (${format(statement.operands[0])})`;
    case "return":
      return statement.operands[0] ? `return ${format(statement.operands[0])};` : "return;";
    case "goto":
      return `goto ${format(statement.operands[0])};`;
    case "asm":
      return spellAsm(statement, naming);
    case "opaque":
      return statement.text.replace(/\s*\n\s*/g, " ");
    case "predict": {
      const outcome = statement.taken ? "likely" : "unlikely";
      return `// predicted ${outcome} by ${statement.predictor} predictor.`;
    }
    case "debug": {
      const [value] = statement.operands;
      return `# DEBUG ${naming.local(statement.variable)} => ${value ? format(value) : "NULL"}`;
    }
    case "phi": {
      const operands = statement.operands.map((operand, i) => {
        const from = predecessors?.[i];
        return from === undefined ? format(operand) : `${format(operand)}(${naming.block(from)})`;
      });
      return `${format(statement.lhs)} = PHI <${operands.join(", ")}>`;
    }
  }
}

/** As GCC marks it: not a struct that is copied whole, of which only a member is volatile. */
function accessesVolatile(operand: Operand): boolean {
  if (!isPlace(operand) || !isVolatile(operand)) return false;
  if (operand.type.kind !== "record" || operand.type.volatile) return true;
  return isComponent(operand) && isVolatile({ ...operand, type: voidType });
}

function spellCall(call: Draft<Call>, naming: Naming): string {
  const { lhs } = call;
  const volatile = (lhs && accessesVolatile(lhs)) || call.operands.some(accessesVolatile);
  const result = lhs ? `${formatOperand(lhs, naming)} ${volatile ? "={v}" : "="} ` : "";
  const callee = calleeName(call) ?? formatOperand(call.callee, naming);
  let operands = formatOperands(call.operands, naming);
  if (call.forwardsVarargs) operands += `${operands ? ", " : ""}__builtin_va_arg_pack ()`;
  return `${result}${callee} (${operands});${call.tail ? " [tail call]" : ""}`;
}

function spellAsm(asm: Draft<Asm>, naming: Naming): string {
  const { outputs, operands, clobbers, labels } = asm;
  const constrained = [...outputs, ...operands].map((operand, i) => {
    const [, name, constraint] = /^(?:\[(.*?)\])?(.*)$/s.exec(asm.constraints[i] ?? "")!;
    const prefix = name ? `${formatString(name)} ` : "";
    return `${prefix}${formatString(constraint!)} ${formatOperand(operand, naming)}`;
  });
  const sections = [
    constrained.slice(0, outputs.length),
    constrained.slice(outputs.length),
    clobbers.map(formatString),
    labels.map((label) => `${formatString(label)} ${label}`),
  ];
  while (sections.at(-1)?.length === 0) sections.pop();
  const qualifiers = (asm.volatile ? " __volatile__" : "") + (labels.length > 0 ? " goto" : "");
  const lists = sections.map((section) => ` : ${section.join(", ")}`).join("");
  return `__asm__${qualifiers}("${asm.template}"${lists});`;
}
