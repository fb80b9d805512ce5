import type { RuleInquiry } from "./rules/inquiry.ts";
import type { Rule } from "./rules/rule.ts";
import type { WarningSettings } from "./warning-settings.ts";

/** The vector units that `stv` may use. Whether it is 32-bit is in the program's layout. */
export interface Target {
  readonly sse2: boolean;
  readonly sse41: boolean;
  readonly stv: boolean;
}

/** What the user chose for a whole run, as passes see it. */
export interface PassOptions {
  /** `-Os`: do not make code larger. */
  readonly optimizeSize: boolean;
  readonly target: Target;
  /** Each `-fNAME` as true and `-fno-NAME` as false, for those that were given. */
  readonly flags: Readonly<Record<string, boolean>>;
  /** What the `-W` flags and the program's pragmas ask for. */
  readonly warnings: WarningSettings;
  /** `--rules=`: the user's fold rules, which are tried before the built-in ones. */
  readonly rules?: readonly Rule[] | undefined;
  /** `--why=`: what to explain: a rule, by its name or `FILE:LINE`, or all those of a file. */
  readonly why?: string | undefined;
  /** @internal Hears how the rules that `why` names fare. */
  readonly inquiry?: RuleInquiry | undefined;
}
