/**
 * The types on which a rule is tried. All combinations of all types are too many, so types come in
 * families, and a pattern gets every combination within each family.
 */
import { floatFormats } from "../../ir/core/float.ts";
import { cTypes, i386, integerOfWidth, x86_64, type DataLayout } from "../../ir/core/layout.ts";
import {
  complexOf,
  integerType,
  vectorOf,
  type FloatType,
  type IntegerType,
  type Type,
} from "../../ir/core/types.ts";
import { extraFloats } from "../../ir/text/gimple/conventions.ts";
import type { Variant } from "../../passes/rules/rule.ts";
import { truthTypeFor } from "../../passes/rules/vocabulary/types.ts";
import { freeClassesOf, type Family } from "./typings.ts";
import { widthsNamedBy, wordsOf } from "./widths.ts";

const USUAL_WIDTHS = [8, 16, 32, 64];
const ODD_WIDTHS = [1, 2, 3, 24, 40, 100, 128];

/** For a pattern with three types or more: each order of three widths, around each boundary. */
const WIDTHS_THAT_MEET = [
  [1, 2, 3],
  [1, 8],
  [3, 32],
  [24, 32, 40],
  [40, 64],
  [64, 100, 128],
  [8, 128],
  [32, 128],
];

/** Where lanes do not mix, two stand for any number. */
const LANES = 2;

const ASKS_SIZE = /TYPE_VECTOR_SUBPARTS|TYPE_SIZE|TYPE_MODE|GET_MODE_BITSIZE/;
const ASKS_TARGET =
  /\b(long_(unsigned|integer)_type_node|(size|ptrdiff|ptr)_type_node|s?sizetype|(bit)?size_int|BITS_PER_WORD|POINTER_SIZE|MAX_FIXED_MODE_SIZE|TYPE_SIZE\w*|__builtin_(labs|(popcount|parity|clz|ctz|clrsb|ffs)l))\b/;

const integersOf = (widths: readonly number[], layout: DataLayout = x86_64): IntegerType[] =>
  widths.flatMap((bits) => [true, false].map((signed) => integerOfWidth(bits, signed, layout)));

const fillsItsBytes = ({ bits, size }: IntegerType): boolean => bits === size * 8;

function floatsOf(layout: DataLayout): FloatType[] {
  const { float, double, longDouble } = cTypes(layout);
  const extras = extraFloats(layout).filter(({ name }) => /^_Float(16|128)$/.test(name));
  return [float, double, extras[0]!, longDouble, extras[1]!];
}

/** The usual family first, so that the plainest counterexample is the first to be found. */
export function familiesOf(variants: readonly Variant[], only?: readonly number[]): Family[] {
  const c = cTypes(x86_64);
  const words = wordsOf(variants);
  const usual = only ?? USUAL_WIDTHS;
  const named = only ? [] : widthsNamedBy(variants, [...usual, ...ODD_WIDTHS]);
  const widths = only ?? [...usual, ...ODD_WIDTHS, ...named].sort((a, b) => a - b);
  const integers = (wanted: readonly number[]): IntegerType[] =>
    integersOf(wanted.filter((bits) => widths.includes(bits)));
  const floats = floatsOf(x86_64);
  const lanes = [...integersOf(usual).filter(fillsItsBytes), c.float, c.double];
  const rareLanes = [...integers([128]), ...floats.slice(2)];
  const pairs = (elements: typeof lanes): Type[] => elements.map((each) => vectorOf(each, LANES));
  const scalars = [...integersOf(usual), c.bool, c.voidPointer, c.float, c.double];
  const complexes = lanes.map(complexOf);
  const hasParts = /\b(complex|conj|realpart|imagpart)\b/.test(words);
  const reinterprets = /\bview_convert\b/.test(words);

  const families: Family[] = [
    {
      layout: x86_64,
      isUsual: true,
      values: [...scalars, ...pairs(lanes), ...(hasParts ? complexes : [])],
      truths: [c.bool, c.int],
    },
  ];
  const add = (values: readonly Type[], details: Partial<Family> = {}): void => {
    const counts = [c.int, ...integers([8]).slice(0, 1), ...integers(named)];
    families.push({ layout: x86_64, isUsual: false, values, truths: [c.bool], counts, ...details });
  };

  const free = Math.max(...variants.map(({ pattern }) => freeClassesOf(pattern)));
  const meeting = [...WIDTHS_THAT_MEET, ...named.map((bits) => [8, bits, 64]), [...named, 32]];
  for (const each of free > 2 ? meeting : [widths]) add([...integers(each), c.bool, c.voidPointer]);
  add(integers([8, 32]), { counts: integers([1, 3, 128]) });
  add([...integers([8]), c.bool, c.float], { truths: integers([1, 3, 8, 64, 128, ...named]) });

  add([...floats, ...integers([16, 64])]);
  // An integer stops being exact just above the precision of a float.
  const inexact = /significand_size/.test(words) && !only ? Object.values(floatFormats) : [];
  for (const bits of [
    ...widths,
    ...inexact.flatMap(({ precision }) => [precision + 1, precision + 2]),
  ])
    add([...floats, ...integersOf([bits])]);

  add([...complexes, ...lanes]);
  add([...rareLanes.map(complexOf), ...rareLanes, complexOf(c.double)]);
  add([...pairs([...rareLanes, c.double, c.int]), ...rareLanes]);
  if (reinterprets || ASKS_SIZE.test(words)) {
    const largest = ASKS_SIZE.test(words) ? 64 : 16;
    const vectors = [2, 4, 8, 16, 32, 64, 1]
      .flatMap((length) => [...lanes, ...rareLanes].map((each) => vectorOf(each, length)))
      .filter(({ size, length }) => size <= largest && (length > 1 || size === 8));
    add([...vectors, ...lanes, ...rareLanes]);
    add([...pairs(lanes), ...complexes]);
  }
  if (/VECTOR_BOOLEAN_TYPE_P|truth_type_for/.test(words))
    add([...pairs(lanes), ...new Set(pairs(lanes).map(truthTypeFor))]);
  if (/\b(ENUMERAL|INTEGER|BOOLEAN)_TYPE\b/.test(words)) {
    const enums = [true, false].map((signed) =>
      integerType(32, signed, { flavour: "enum", name: signed ? "signed_enum" : "unsigned_enum" }),
    );
    add([...enums, ...integers([8, 32, 64]), c.bool]);
  }

  const addTarget = (
    layout: DataLayout,
    values: readonly Type[],
    matters?: Family["matters"],
  ): void => add(values, { layout, matters });
  const small = cTypes(i386);
  const on32 = [...integersOf(usual, i386), small.bool, small.voidPointer, ...floatsOf(i386)];
  addTarget(i386, on32, ASKS_TARGET.test(words) ? undefined : ({ kind }) => kind === "pointer");
  if (/\bchar_type_node/.test(words)) addTarget({ ...x86_64, charSigned: false }, scalars);
  if (reinterprets || /BIG_ENDIAN/.test(words)) {
    const layout = { ...x86_64, target: "powerpc64", bigEndian: true };
    const values = [...scalars, ...pairs(lanes), ...(hasParts ? complexes : [])];
    const hasLanes = ({ kind }: Type): boolean => kind === "vector" || kind === "complex";
    addTarget(layout, values, /BIG_ENDIAN/.test(words) ? undefined : hasLanes);
  }
  return families;
}

/** How a target differs from x86-64, in GCC's flags. */
export function targetFlags({ pointerBits, charSigned, bigEndian }: DataLayout): string[] {
  return [
    pointerBits === 32 && "-m32",
    !charSigned && "-funsigned-char",
    bigEndian && "-mbig-endian",
  ].filter((flag) => flag !== false);
}
