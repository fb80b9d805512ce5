/** Ways to take a pointer on a detour, through calls, integers and memory, and get it back. */
import { choose } from "./choose.ts";
import type { Scope } from "./scope.ts";

/** A `void *` that equals `pointer`. */
export function disguise(scope: Scope, pointer: string): string {
  const { random } = scope;
  const inStruct = (): string => scope.declare("struct ref", "r", `{ 1, ${pointer} }`);
  const asInteger = (): string => scope.declare("unsigned long", "w", `(unsigned long) ${pointer}`);
  const storedBy = (store: (variable: string) => string): string => {
    const variable = scope.declare("void *", "v");
    scope.emit(store(variable));
    return variable;
  };
  const same = ["inline", "called", "hidden", "const", "pure", "counted"];
  return choose<string>(random, [
    [9, () => `same_${random.pick(same)} (${pointer})`],
    [1, () => `__builtin_assume_aligned (${pointer}, 1)`],
    [1, () => `${inStruct()}.p`],
    [1, () => `${scope.declare("struct ref", "r", inStruct())}.p`],
    [1, () => `open_const (${inStruct()})`],
    [1, () => `open_pure (&${inStruct()})`],
    [1, () => `(void *) ${asInteger()}`],
    [1, () => `(void *) (${asInteger()} ^ ${scope.number(0)})`],
    [1, () => `from_const (${asInteger()})`],
    [1, () => `(void *) ${scope.declare("union word", "u", `{ ${pointer} }`)}.n`],
    [1, () => `((void *[]) { 0, ${pointer} })[${scope.number(1)}]`],
    [1, () => storedBy((variable) => `put (&${variable}, ${pointer});`)],
    [1, () => storedBy((variable) => `__builtin_memcpy (&${variable}, &${asInteger()}, 8);`)],
    [
      scope.isQuiet ? 0 : 1,
      () => storedBy((variable) => `stash = ${pointer}; keep (0); ${variable} = stash;`),
    ],
  ]);
}
