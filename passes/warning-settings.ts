/** What the `-W` flags and a program's `#pragma GCC diagnostic` ask for. */
import { didYouMean, promisedAccesses, UsageError } from "../ir/index.ts";
import type { DiagnosticPragma, Location, Program } from "../ir/index.ts";

interface Description {
  /** Its level with no flag; by default 0, which is off. */
  readonly initial?: number;
  /** Its level under the flag without `=`, or one that implies it; by default 1. */
  readonly plain?: number;
  /** The highest level, if it takes one. */
  readonly levels?: number;
  readonly takesSize?: boolean;
  /** Whether messages spell it with `=`. */
  readonly equals?: boolean;
  readonly impliedBy?: readonly string[];
}

const WARNINGS = {
  "alloc-size-larger-than": { initial: 1, takesSize: true, equals: true },
  "alloc-zero": {},
  alloca: {},
  "alloca-larger-than": { takesSize: true, equals: true },
  "array-bounds": { levels: 2, impliedBy: ["all"] },
  "format-overflow": { levels: 2, equals: true, impliedBy: ["format", "all"] },
  "format-truncation": { levels: 2, equals: true, impliedBy: ["format", "all"] },
  "free-nonheap-object": { initial: 1 },
  "maybe-uninitialized": { impliedBy: ["uninitialized", "all", "extra"] },
  "mismatched-dealloc": { impliedBy: ["all"] },
  restrict: { impliedBy: ["all"] },
  "stringop-overflow": { initial: 2, plain: 2, levels: 4, equals: true },
  "stringop-overread": { initial: 1 },
  uninitialized: { impliedBy: ["all", "extra"] },
  "use-after-free": { plain: 2, levels: 3, impliedBy: ["all"] },
} satisfies Record<string, Description>;

/** A warning, as its flag names it without `-W`. */
export type WarningName = keyof typeof WARNINGS;
/** What becomes of a warning. */
export type WarningAction = "ignored" | "warning" | "error";

const UNITS: Readonly<Record<string, bigint>> = {
  ...{ "": 1n, B: 1n, kB: 10n ** 3n, KB: 2n ** 10n, KiB: 2n ** 10n, MB: 10n ** 6n, MiB: 2n ** 20n },
  ...{ GB: 10n ** 9n, GiB: 2n ** 30n, TB: 10n ** 12n, TiB: 2n ** 40n, PB: 10n ** 15n },
  ...{ PiB: 2n ** 50n, EB: 10n ** 18n, EiB: 2n ** 60n },
};

export function isWarningFlag(word: string): boolean {
  return word === "-w" || /^-W([A-Za-z][\w+-]*(=.*)?)?$/.test(word);
}

/** `format-overflow` for `-Wformat-overflow=`. */
export function nameOf(option: string): string {
  return option.replace(/^-W|=.*/g, "");
}

/** Which warnings are on, and at what level. A pass has them in `context.options.warnings`. */
export class WarningSettings {
  /** The functions that a `malloc` attribute names, with the argument that each frees. */
  readonly deallocators = new Map<string, number>();
  /** The functions whose declarations promise accesses. */
  readonly promisers = new Set<string>();
  readonly #levels = new Map<string, number>();
  readonly #sizes = new Map<string, bigint>();
  readonly #errors = new Map<string, boolean>();
  readonly #pragmas = new Map<string, DiagnosticPragma[]>();
  readonly #enabledByPragma = new Set<string>();
  #isSilent = false;
  #allAreErrors = false;

  constructor(flags: readonly string[], program?: Program) {
    for (const flag of flags) this.#take(flag);
    if (!program) return;
    for (const pragma of program.pragmas) {
      const { file } = pragma.location;
      (this.#pragmas.get(file) ?? this.#pragmas.set(file, []).get(file)!).push(pragma);
      if (pragma.option && pragma.action !== "ignored")
        this.#enabledByPragma.add(nameOf(pragma.option));
    }
    for (const each of [...program.declarations, ...program.functions])
      if (promisedAccesses(each).length > 0) this.promisers.add(each.name);
    for (const { attributes } of [...program.declarations, ...program.functions]) {
      for (const { name, arguments: given } of attributes) {
        if (name === "malloc" && given.length > 0)
          this.deallocators.set(String(given[0]), Number(given[1] ?? 1) - 1);
      }
    }
  }

  /** The level to check at: 0 if the warning is off everywhere. */
  level(name: WarningName): number {
    if (this.#isSilent) return 0;
    const byPragma = this.#enabledByPragma.has(name) ? (describe(name)?.plain ?? 1) : 0;
    return this.#levelByFlags(name) || byPragma;
  }

  /** Whether `int a[4]` is taken at its word in the function's body: `-Warray-parameter=2`. */
  get trustsArrayParameters(): boolean {
    return (this.#levels.get("array-parameter") ?? this.#levels.get("all") ?? 0) > 0;
  }

  /** The option as a message names it, such as `-Wformat-overflow=`. */
  optionOf(name: WarningName): string {
    return `-W${name}${describe(name)?.equals ? "=" : ""}`;
  }

  /** The size that was given with a `-larger-than=`. */
  size(name: WarningName): bigint | undefined {
    return this.#sizes.get(name);
  }

  /** The innermost place in the chain of inlined calls that a pragma speaks of decides. */
  actionAt(name: string, location: Location | undefined): WarningAction {
    if (this.#isSilent) return "ignored";
    for (let at = location; at; at = at.inlined?.at) {
      const action = this.#pragmaAt(name, at);
      if (action) return action;
    }
    if (describe(name) && this.#levelByFlags(name) === 0) return "ignored";
    const names = [name, ...(describe(name)?.impliedBy ?? [])];
    const isError = names.map((each) => this.#errors.get(each)).find((each) => each !== undefined);
    return (isError ?? this.#allAreErrors) ? "error" : "warning";
  }

  #levelByFlags(name: string): number {
    const { initial = 0, plain = 1, impliedBy = [] } = describe(name) ?? {};
    const implied = impliedBy.map((each) => this.#levels.get(each)).filter((each) => each! >= 0);
    // `-Wno-all` does not undo `-Wextra`, but `-Wno-uninitialized` undoes `-Wall`.
    const isOn = implied.some(Boolean) && (impliedBy[0] === "all" || implied[0] !== 0);
    return this.#levels.get(name) ?? (isOn ? plain : initial);
  }

  #pragmaAt(name: string, { file, line, column }: Location): WarningAction | undefined {
    const saved: (WarningAction | undefined)[] = [];
    let current: WarningAction | undefined;
    for (const { location, action, option } of this.#pragmas.get(file) ?? []) {
      if (location.line > line || (location.line === line && location.column > column)) break;
      if (action === "push") saved.push(current);
      else if (action === "pop") current = saved.pop();
      else if (option !== undefined && nameOf(option) === name) current = action;
    }
    return current;
  }

  #take(flag: string): void {
    if (!isWarningFlag(flag)) throw new UsageError(`'${flag}' is not a -W flag`);
    if (flag === "-w") this.#isSilent = true;
    else if (flag === "-Warray-parameter=1") this.#take("-Wno-array-parameter");
    else if (flag === "-W") this.#take("-Wextra");
    else if (/^-W(no-)?error$/.test(flag)) this.#allAreErrors = flag === "-Werror";
    else {
      const [, no, error, name = "", value] = /^-W(no-)?(error=)?([^=]*)(?:=(.*))?$/s.exec(flag)!;
      refuseMisspelling(flag, name);
      if (error) this.#errors.set(name, !no);
      if (!no) this.#enable(flag, name, value || undefined);
      else if (!error) this.#levels.set(name, 0);
    }
  }

  #enable(flag: string, name: string, value: string | undefined): void {
    const description = describe(name);
    if (description?.takesSize) {
      const [, digits, unit = ""] = /^(\d+)(\w*)$/.exec(value ?? "") ?? [];
      if (digits !== undefined && Object.hasOwn(UNITS, unit))
        this.#sizes.set(name, BigInt(digits) * UNITS[unit]!);
      else if (value !== undefined || !flag.startsWith("-Werror="))
        throw new UsageError(`'${flag}' needs a size, as in -W${name}=4096 or -W${name}=1MiB`);
      this.#levels.set(name, 1);
    } else if (value === undefined) this.#levels.set(name, description?.plain ?? 1);
    else if (!description) this.#levels.set(name, value === "0" ? 0 : 1);
    else if (!description.levels) throw new UsageError(`'${flag}' takes no level; write -W${name}`);
    else if (/^\d$/.test(value) && Number(value) <= description.levels)
      this.#levels.set(name, Number(value));
    else throw new UsageError(`'${flag}' needs a level from 0 to ${description.levels}`);
  }
}

function describe(name: string): Description | undefined {
  return Object.hasOwn(WARNINGS, name) ? WARNINGS[name as WarningName] : undefined;
}

/** The front end's many warnings are accepted unseen, but not a slip in one of ours. */
function refuseMisspelling(flag: string, name: string): void {
  if (describe(name) || name.length < 8) return;
  const alike = Object.keys(WARNINGS).filter(
    (each) => each[0] === name[0] && Math.abs(each.length - name.length) <= 1,
  );
  const mend = didYouMean(name, alike);
  if (mend) throw new UsageError(`unknown flag '${flag}'${mend}`);
}
