/**
 * Locals that are bound to a machine register. Each lives in memory like any other, and is put
 * in its register when it is set and around an `asm`, where nothing that we print can disturb it.
 */
import { objectOf } from "../../../core/places.ts";
import type { FunctionDefinition } from "../../../core/program.ts";
import type { Asm } from "../../../core/statements.ts";
import { isPlace, type Local, type Operand } from "../../../core/values.ts";
import { lvalue, type Scope } from "./memory.ts";
import { declare, NotInC } from "./types.ts";
import { quote } from "./unit.ts";

const assigned = new WeakMap<FunctionDefinition, ReadonlySet<Operand>>();

export function isBound(operand: Operand): operand is Local & { readonly register: string } {
  return operand.kind === "local" && operand.register !== undefined;
}

/** One that is never given a value, such as `sp`, stands for whatever its register holds. */
function isAssigned(definition: FunctionDefinition, local: Local): boolean {
  let known = assigned.get(definition);
  if (!known) {
    const targets = definition.blocks.flatMap(({ statements }) =>
      statements.flatMap((each): readonly Operand[] => {
        if (each.kind !== "asm") return each.lhs && each.kind !== "clobber" ? [each.lhs] : [];
        // GCC splits `"+r"` into an output, and an input that is tied to it by its number.
        const isRead = (i: number): boolean => each.constraints.includes(String(i));
        return each.outputs.filter((output, i) => !isRead(i) && !each.operands.includes(output));
      }),
    );
    assigned.set(definition, (known = new Set(targets.filter(isPlace).map(objectOf))));
  }
  return known.has(local);
}

function declaration(scope: Scope, local: Local, name: string): string {
  return `register ${declare(scope.types.of(local.type), name)} __asm__ (${quote(local.register!)})`;
}

/** The register itself, if that is what a read of the place means. */
export function machineValue(
  scope: Scope,
  definition: FunctionDefinition,
  place: Operand,
): string | undefined {
  if (!isBound(place) || isAssigned(definition, place)) return undefined;
  const held = `${declaration(scope, place, "bound")}; __asm__ __volatile__ ("" : "=X" (bound));`;
  return `({ ${held} bound; })`;
}

/** What puts a bound local in its register, once a statement other than an `asm` has set it. */
export function afterSetting(scope: Scope, definition: FunctionDefinition, place: Operand): string {
  if (!isBound(place)) return "";
  const all = definition.blocks.flatMap(({ statements }) =>
    statements.filter((each) => each.kind === "asm"),
  );
  const isPassed = all.some((each) => [...each.outputs, ...each.operands].includes(place));
  if (!isPassed && all.some(namesRegister)) {
    throw new NotInC(
      `'${place.name}' is bound to the register '${place.register}', but is no operand of the 'asm' that may read it`,
      "pass the variable itself to the 'asm' as an input",
    );
  }
  const held = `${declaration(scope, place, "bound")} = ${lvalue(scope, place)};`;
  return ` { ${held} __asm__ __volatile__ ("" : : "X" (bound)); }`;
}

/** `%%r10`, or `%r10` where there are no operands. `%0`, `%k0` and `%[name]` are operands. */
function namesRegister({ template }: Asm): boolean {
  return /%%|%[a-z]{2}|%r\d/i.test(template);
}

/** `print` is given the names that stand for the statement's bound operands. */
export function withRegisters(
  scope: Scope,
  definition: FunctionDefinition,
  { outputs, operands }: Asm,
  print: (names: ReadonlyMap<Operand, string>) => string,
): string {
  const locals = [...new Set([...outputs, ...operands])].filter(isBound);
  const names = new Map(locals.map((local, i) => [local, `bound${i}`]));
  if (locals.length === 0) return print(names);
  const before = locals.map((local, i) => {
    const isLoaded = operands.includes(local) && isAssigned(definition, local);
    return `${declaration(scope, local, `bound${i}`)}${isLoaded ? ` = ${lvalue(scope, local)}` : ""};`;
  });
  const after = outputs
    .filter(isBound)
    .map((each) => `${lvalue(scope, each)} = ${names.get(each)};`);
  return `{ ${[...before, print(names), ...after].join(" ")} }`;
}
