/** `-fopt-info[-KIND][-NAME][=FILE]`. */
import type { Remark } from "../manager/options.ts";
import type { Plan } from "../manager/plan.ts";

export interface RemarkRequest {
  /** The flag as it was written. */
  readonly flag: string;
  readonly kinds: readonly Remark["kind"][];
  /** The pass or instance whose remarks are wanted, if not all are. */
  readonly pass: string | undefined;
  readonly file: string | undefined;
}

const KINDS: Readonly<Record<string, readonly Remark["kind"][]>> = {
  optimized: ["optimized"],
  missed: ["missed"],
  all: ["optimized", "missed"],
};

/** As in GCC, the kind may come before the name or after it: `-fopt-info-inline-missed`. */
export function parseRemarkFlag(flag: string): RemarkRequest | undefined {
  const [, spec, file] = /^-fopt-info((?:-[\w-]+)?)(?:=(.+))?$/s.exec(flag) ?? [];
  if (spec === undefined) return undefined;
  const words = spec.split("-").slice(1);
  const kinds: Remark["kind"][] = [];
  while (Object.hasOwn(KINDS, words[0] ?? "")) kinds.push(...KINDS[words.shift()!]!);
  while (Object.hasOwn(KINDS, words.at(-1) ?? "")) kinds.push(...KINDS[words.pop()!]!);
  const name = words.join("-");
  return {
    flag,
    kinds: kinds.length > 0 ? kinds : ["optimized"],
    pass: name === "" || name === "optall" ? undefined : name,
    file,
  };
}

/** Gives whether a remark is wanted. An unknown name is refused; `note` hears of one that will not run. */
export function remarkFilter(
  requests: readonly RemarkRequest[],
  plan: Plan,
  note: (message: string) => void,
): (remark: Remark) => boolean {
  const wanted = requests.map(({ flag, kinds, pass }) => {
    const instances =
      pass === undefined
        ? undefined
        : plan.named(pass, flag).filter((each) => each.pass && !each.off);
    if (instances?.length === 0) note(`${flag}: this pipeline does not run '${pass}'`);
    return { kinds, names: instances?.map((each) => each.name) };
  });
  return ({ kind, instance }) =>
    wanted.some(({ kinds, names }) => kinds.includes(kind) && (names?.includes(instance) ?? true));
}
