/** Refuses a type that is nested deeper than the IR's text may be, before anything recurses on it. */
import type { Location } from "../../../ir/core/location.ts";
import { InputError } from "../../../ir/support/diagnostic.ts";
import { limits } from "../../../ir/text/source.ts";
import type { RawType, RawUnit } from "./unit.ts";

export function checkTypeDepth(unit: RawUnit, locations: readonly (Location | undefined)[]): void {
  const [, , , , , types, symbols, bodies] = unit;
  const depths = depthsOf(types);
  if (depths.every((depth) => depth <= limits.nesting)) return;
  const named = [
    ...symbols.map((raw) => ({ name: raw[3], type: raw[5], at: raw[6] })),
    ...bodies.flatMap((body) => body[6].map(([name, type, at]) => ({ name, type, at }))),
  ];
  const culprit = named.find(({ type }) => depths[type]! > limits.nesting);
  const file = locations[1]?.file;
  throw new InputError({
    message: `${culprit ? `the type of '${culprit.name}'` : "a type"} is nested deeper than the limit of ${limits.nesting} levels`,
    location: locations[culprit?.at ?? 0] ?? (file ? { file, line: 0, column: 0 } : undefined),
    notes: [{ message: "a pointer to a struct, or a 'void *', starts the count again" }],
  });
}

function depthsOf(types: readonly RawType[]): number[] {
  const depths: number[] = Array.from(types, () => -1);
  const entered = new Set<number>();
  const pending = [...types.keys()];
  while (pending.length > 0) {
    const index = pending.at(-1)!;
    const parts = partsOf(types, index);
    if (!entered.has(index)) {
      entered.add(index);
      for (const part of parts) if (!entered.has(part)) pending.push(part);
      continue;
    }
    pending.pop();
    const levels = types[index]![0][0] === "variant" ? 0 : 1;
    if (depths[index]! < 0)
      depths[index] = parts.reduce((most, part) => Math.max(most, depths[part]! + levels), 0);
  }
  return depths;
}

function partsOf(types: readonly RawType[], index: number): readonly number[] {
  const [shape] = types[index]!;
  switch (shape[0]) {
    case "pointer":
      return /^(struct|union|variant)$/.test(types[shape[1]]![0][0]) ? [] : [shape[1]];
    case "array":
    case "variant":
      return [shape[1]];
    case "function":
      return [shape[1], ...shape[2]];
    case "struct":
    case "union":
      return shape[4]?.map((field) => field[2]) ?? [];
    default:
      return [];
  }
}
