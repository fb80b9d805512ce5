/** The `#` lines: the format's own pragmas, GCC's diagnostic pragmas, and those that do no harm. */
import { floatFormats } from "../../../core/float.ts";
import { i386, x86_64, type DataLayout } from "../../../core/layout.ts";
import type { DiagnosticPragma } from "../../../core/program.ts";
import { didYouMean } from "../../../support/suggest.ts";
import { quote, tokenize, Tokens } from "../../lexer.ts";
import type { ReadOptions } from "../../source.ts";
import { FORMAT_VERSION } from "../conventions.ts";
import { readCount, readLocation, readText } from "./literals.ts";

export interface Directives {
  layout: DataLayout;
  statesLocations: boolean;
  readonly pragmas: DiagnosticPragma[];
}

const HARMLESS =
  /^#\s*(\d|$|\/[/*]|line\b|ident\b|\.MEM|VUSE\b|pragma\s+(?!midend\b|pack\b|weak\b|redefine_extname\b|scalar_storage_order\b|GCC\s+(diagnostic|optimize)\b))/;

export function readDirectives({ source, asides }: Tokens, options: ReadOptions): Directives {
  const result: Directives = {
    layout: options.layout ?? x86_64,
    statesLocations: false,
    pragmas: [],
  };
  for (const { kind, start, end } of asides) {
    if (kind !== "directive" || HARMLESS.test(source.text.slice(start, end))) continue;
    if (!/^#\s*pragma\s+(midend|GCC\s+diagnostic)\b/.test(source.text.slice(start, end))) {
      const directive = /^#\s*(pragma\s+(GCC\s+)?)?\w*/.exec(source.text.slice(start, end))![0];
      const mend = "name the file .c to have GCC read it";
      throw source.error(
        start,
        `a .gimple file cannot use ${quote(directive)}; ${mend}`,
        [],
        directive.length,
      );
    }
    const tokens = new Tokens(source, tokenize(source, start + 1, end));
    tokens.at = 2;
    if (tokens.accept("diagnostic")) readDiagnostic(tokens, result);
    else if (tokens.accept("layout")) result.layout = readLayout(tokens);
    else if (tokens.accept("locations")) result.statesLocations = true;
    else if (tokens.accept("version")) readVersion(tokens);
    else throw tokens.expected("'layout', 'locations', 'diagnostic' or 'version'");
    if (tokens.kind !== "end") throw tokens.expected("the end of the line");
  }
  return result;
}

function readVersion(tokens: Tokens): void {
  const version = readCount(tokens, "a version", Number.MAX_SAFE_INTEGER);
  if (version <= FORMAT_VERSION) return;
  const cause = `this file is in version ${version} of the format, and this midend reads up to ${FORMAT_VERSION}`;
  throw tokens.error(`${cause}; update midend`, tokens.at - 1);
}

function readDiagnostic(tokens: Tokens, { pragmas }: Directives): void {
  const location = readLocation(tokens) ?? tokens.source.locate(tokens.starts[tokens.at]!);
  const action = (["push", "pop", "ignored", "warning", "error"] as const).find((each) =>
    tokens.accept(each),
  );
  if (!action) throw tokens.expected("'push', 'pop', 'ignored', 'warning' or 'error'");
  pragmas.push(
    tokens.kind === "string"
      ? { location, action, option: readText(tokens) }
      : { location, action },
  );
}

/** The layout from which one for `target` states its differences. */
export function baseLayout(target: string): DataLayout {
  return target === i386.target ? i386 : x86_64;
}

const powers = (low: number, high: number): string[] =>
  low > high ? [] : [String(low), ...powers(low * 2, high)];

const choices: Readonly<Record<Exclude<keyof DataLayout, "target">, readonly string[]>> = {
  bigEndian: ["true", "false"],
  charSigned: ["true", "false"],
  intBits: powers(16, 64),
  longBits: powers(32, 64),
  pointerBits: powers(16, 64),
  wideAlign: powers(1, 8),
  longDoubleFormat: Object.keys(floatFormats),
  longDoubleSize: ["12", ...powers(4, 16)],
  longDoubleAlign: powers(1, 16),
};

/** `x86_64`, or `aarch64 charSigned=false longDoubleFormat=binary128`. */
function readLayout(tokens: Tokens): DataLayout {
  const start = tokens.at;
  const target = tokens.kind === "string" ? readText(tokens) : tokens.take("name", "a target");
  let layout = baseLayout(target);
  if (target !== layout.target) layout = { ...layout, target };
  while (tokens.kind === "name") {
    const key = tokens.text;
    if (!Object.hasOwn(choices, key)) {
      throw tokens.error(`a layout has no ${quote(key)}${didYouMean(key, Object.keys(choices))}`);
    }
    tokens.next();
    tokens.expect("=");
    const allowed = choices[key as keyof typeof choices];
    if (!allowed.includes(tokens.text)) throw tokens.expected(`one of ${allowed.join(", ")}`);
    const text = tokens.next();
    layout = {
      ...layout,
      [key]: key === "longDoubleFormat" ? text : (JSON.parse(text) as unknown),
    };
  }
  const { exponentBits, fractionBits } = floatFormats[layout.longDoubleFormat];
  if (layout.longDoubleSize * 8 > exponentBits + fractionBits) return Object.freeze(layout);
  throw tokens.error("this layout's 'long double' is too small for its format", start);
}
