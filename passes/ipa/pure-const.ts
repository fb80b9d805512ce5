/**
 * Finds the functions that write no memory but their own (`pure`) and those that do not read any
 * either (`const`), so that their calls can be merged, moved, or removed when unused.
 *
 *     int twice (int x)      =>      __attribute__((const)) int twice (int x)
 *
 * One that may never return is also marked `looping`, and its calls stay.
 *
 * GCC's counterparts are `local-pure-const` and `pure-const`; the second also handles functions
 * that call each other. GCC finds `nothrow`, `noreturn` and `malloc` here too, and we do not.
 */
import {
  accessesVolatile,
  calleeName,
  callEffects,
  callGraph,
  hasAttribute,
  hasSideEffects,
  induction,
  isPlace,
  loops,
  places,
  types,
} from "../../ir/index.ts";
import type { Call, Func, FunctionDefinition, Operand, Place, Statement } from "../../ir/index.ts";
import { definePass, type ProgramEditor, type ProgramPass } from "../pass.ts";

export const localPureConst: ProgramPass = definePass({
  name: "local-pure-const",
  summary: "find the functions that are const or pure",
  flag: "ipa-pure-const",
  runOnProgram: (editor) => markFunctions(editor, false),
});

export const pureConst: ProgramPass = definePass({
  name: "pure-const",
  summary: "as local-pure-const, also for functions that call each other",
  flag: "ipa-pure-const",
  runOnProgram: (editor) => markFunctions(editor, true),
});

interface Purity {
  reads: boolean;
  /** It has an effect that a caller could see. */
  writes: boolean;
  looping: boolean;
}

function markFunctions(editor: ProgramEditor, throughCycles: boolean): void {
  for (const cycle of callGraph(editor.program).bottomUp) {
    for (const group of throughCycles ? [cycle] : cycle.map((name) => [name])) {
      const purity = { reads: false, writes: false, looping: false };
      let seen = 0;
      for (const name of group)
        editor.edit(name, (fn) => (seen++, examine(fn, new Set(group), purity)));
      if (purity.writes || seen < group.length) continue;
      for (const name of group) {
        editor.edit(name, (fn, { dump, count, allow }) => {
          if (rank(purity) <= rank(declaredPurity(fn.header)) || !allow()) return;
          const names = [purity.reads ? "pure" : "const", ...(purity.looping ? ["looping"] : [])];
          dump.line`Function found to be ${names.toReversed().join(" ")}: ${name}`;
          count(`Functions found ${names[0]}`);
          const others = fn.header.attributes.filter(
            (each) => !["const", "pure", "looping"].includes(each.name),
          );
          fn.setHeader({
            attributes: [...others, ...names.map((each) => ({ name: each, arguments: [] }))],
          });
        });
      }
    }
  }
}

function declaredPurity(header: Pick<FunctionDefinition, "attributes">): Purity {
  const [isConst, isPure] = [hasAttribute(header, "const"), hasAttribute(header, "pure")];
  return { reads: !isConst, writes: !isConst && !isPure, looping: hasAttribute(header, "looping") };
}

function rank({ reads, writes, looping }: Purity): number {
  return writes ? 0 : 1 + Number(!reads) + 2 * Number(!looping);
}

function examine(fn: Func, group: ReadonlySet<string>, purity: Purity): void {
  // Another body may take its place, or the user wants nothing learnt from it.
  purity.writes ||=
    fn.header.linkage === "inline-only" ||
    ["weak", "noipa", "naked"].some((each) => hasAttribute(fn.header, each));
  for (const block of fn.blocks) {
    if (purity.writes) return;
    for (const statement of block.statements) examineStatement(fn, statement, group, purity);
  }
  if (purity.writes || purity.looping) return;
  const { all, irreducible } = loops(fn);
  purity.looping = irreducible.length > 0 || !all.every((loop) => induction(fn).isFinite(loop));
}

function examineStatement(
  fn: Func,
  statement: Statement,
  group: ReadonlySet<string>,
  purity: Purity,
): void {
  const { kind, lhs } = statement;
  if (kind === "clobber" && places.objectOf(lhs).kind === "local") return;
  if (kind === "opaque" || kind === "goto" || accessesVolatile(statement)) purity.writes = true;
  if ((kind === "asm" || kind === "assign") && hasSideEffects(fn, statement)) purity.writes = true;
  if (lhs && lhs.kind !== "ssa" && places.objectOf(lhs).kind !== "local") purity.writes = true;
  for (const operand of statement.operands)
    purity.reads ||= isPlace(operand) && !isPrivateOrFixed(fn, operand);
  if (kind === "call") examineCall(fn, statement, group, purity);
}

function examineCall(fn: Func, call: Call, group: ReadonlySet<string>, purity: Purity): void {
  if (group.has(calleeName(call) ?? "")) return void (purity.looping = true);
  const { builtin, reads, writes, removable, setsErrno, returnsTwice } = callEffects(fn, call);
  if (builtin?.name === "unreachable" || builtin?.name === ".ASSUME") return;
  const pointers = call.operands.filter((each: Operand) => each.type.kind === "pointer");
  const pointTo = (test: (place: Place) => boolean): boolean =>
    pointers.every((each) => each.kind === "address" && test(each.place));
  const staysLocal =
    builtin?.effects === "arguments" && pointTo((place) => places.objectOf(place).kind === "local");
  purity.writes ||= (writes !== "nothing" && !staysLocal) || setsErrno || returnsTwice;
  purity.reads ||=
    reads === "anything" ||
    (reads === "arguments" && !pointTo((place) => isPrivateOrFixed(fn, place)));
  purity.looping ||= !removable && !staysLocal;
}

/** A local, or memory that never changes. */
function isPrivateOrFixed(fn: Func, place: Place): boolean {
  const object = places.objectOf(place);
  if (object.kind !== "global") return object.kind === "local" || object.kind === "string";
  const variable = fn.program.variable(object.name);
  return variable !== undefined && types.isReadOnly(variable.type);
}
