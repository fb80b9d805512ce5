/** Random C functions full of related tests, flags, switches and loops, for passes that use ranges. */
import { Random } from "../../ir/support/random.ts";

const variables = ["a", "b", "c", "u", "v", "s", "k", "l", "f", "g"];
const numbers = [0, 0, 1, 1, 2, 3, 4, 5, 7, 8, 10, 16, 100, 127, 255, -1, -2, -128];
const comparisons = ["==", "!=", "<", "<=", ">", ">="];
const casts = ["unsigned", "signed char", "unsigned char", "short", "long", "int", "_Bool"];

/** Each is `unsigned fN (int, int, unsigned)`. It always ends, but may overflow. */
export function branchyFunctions(seed, count) {
  const random = new Random(seed);
  return Array.from({ length: count }, (_, i) => branchyFunction(random, `f${i}`)).join("\n");
}

export function branchyArguments(random) {
  const edges = [...numbers, 6, 9, 11, 99, 101, 256, 2 ** 31 - 1, -(2 ** 31)];
  const [a, b, u] = [random.pick(edges), random.pick(edges), random.pick(edges)];
  return [a, random.chance(0.2) ? a : b, u >>> 0];
}

function branchyFunction(random, name) {
  const favourites = Array.from({ length: 4 }, () => random.pick(variables));
  const variable = () => random.pick(random.chance(0.8) ? favourites : variables);
  const number = () => `(${random.pick(numbers)})`;
  const atom = () => (random.chance(0.5) ? variable() : number());
  const expression = () =>
    random.pick([
      number,
      number,
      variable,
      () => `${variable()} ${random.pick(["+", "-", "+", "*", "&", "|", "^"])} ${atom()}`,
      () => `${variable()} ${random.pick(["/", "%"])} ${random.pick([2, 3, 4, 8, -4])}`,
      () => `${variable()} ${random.pick(["<<", ">>"])} ${random.pick([1, 2, 7, "(b & 7)"])}`,
      () => `(${random.pick(casts)}) ${variable()}`,
      () =>
        `${random.pick(["-", "~", "!", "__builtin_abs", "__builtin_popcount"])} (${variable()})`,
      () => `${variable()} ${random.pick(comparisons)} ${atom()}`,
      () => ((x, y) => `${x} < ${y} ? ${x} : ${y}`)(variable(), atom()),
      () =>
        `__builtin_${random.pick(["add", "sub", "mul"])}_overflow_p (+${variable()}, +${atom()}, s)`,
    ])();
  const earlier = [];
  const test = () => {
    if (earlier.length > 0 && random.chance(0.25)) return random.pick(earlier);
    const left = random.chance(0.75) ? variable() : `(${expression()})`;
    const made = random.chance(0.08)
      ? `d ${random.pick(comparisons)} ${random.pick(["e", "0.0", "2.0"])}`
      : `${left} ${random.pick(comparisons)} ${atom()}`;
    earlier.push(made, `!(${made})`);
    return made;
  };
  const condition = () =>
    random.chance(0.75) ? test() : `(${test()}) ${random.pick(["&&", "||", "&", "|"])} (${test()})`;
  let marks = 0;
  const mark = () => `h = h * 31 + ${random.chance(0.4) ? variable() : ++marks};`;
  const labels = [];
  const block = (depth) =>
    Array.from({ length: 1 + random.below(3) }, () => statement(depth - 1)).join(" ");
  const statement = (depth) => {
    const counter = variable();
    switch (random.below(depth > 0 ? 14 : 5)) {
      case 0:
        return mark();
      case 1:
      case 2:
      case 3:
        return `${variable()} = ${expression()};`;
      case 4:
        return random.chance(0.3)
          ? `if (${test()}) { if (--fuel < 0) return h; goto l${random.below(2)}; }`
          : `${counter}${random.pick(["++", "--", " += 4"])};`;
      case 5:
      case 6:
      case 7:
        return `if (${condition()}) { ${block(depth)} }`;
      case 8:
      case 9:
        return `if (${condition()}) { ${block(depth)} } else { ${block(depth)} }`;
      case 10: {
        const values = [0, 1, 2, 3, "4 ... 7", 100].filter(() => random.chance(0.6));
        const arm = (value) =>
          `case ${value}: ${block(depth)} ${random.chance(0.8) ? "break;" : ""}`;
        return `switch (+${counter}) { ${values.map(arm).join(" ")} default: ${mark()} }`;
      }
      case 11: {
        const step = random.pick(["++", "++", "--", " += 2"]);
        const head = `${counter} = ${atom()}; ${counter} ${random.pick(comparisons)} ${atom()}`;
        return `for (${head}; ${counter}${step}) { if (--fuel < 0) return h; ${block(depth)} }`;
      }
      case 12:
        return `do { ${block(depth)} ${block(depth)} } while (--fuel > 0 && (${condition()}));`;
      default:
        return labels.length < 2 ? `l${labels.push(0) - 1}: ${mark()}` : mark();
    }
  };
  const body = Array.from({ length: 5 }, () => statement(2 + random.below(2))).join("\n  ");
  const rest = ["l0:;", "l1:;"].slice(labels.length).join(" ");
  return `unsigned ${name} (int a, int b, unsigned u)
{
  int c = 0, fuel = 40; unsigned v = u & 12, h = 0; signed char s = a; unsigned char k = b;
  long l = b; _Bool f = 0, g = a > b; double d = a == 3 ? __builtin_nan ("") : a, e = b;
  ${body}
  ${rest} return h + ${favourites.join(" * 3u + ")};
}`;
}
