/** Reads `.gimple` text: C declarations and `__GIMPLE` functions. docs/ir-text.md describes it. */
import { emptyProgram, type FunctionDefinition, type Program } from "../../../core/program.ts";
import { symbolsOf } from "../../../core/symbols.ts";
import { quote, Tokens } from "../../lexer.ts";
import { Source, type ReadOptions } from "../../source.ts";
import { synonyms } from "../names.ts";
import { readStaticAssert } from "./constants.ts";
import { declare, declareFunction, noteDefinition } from "./declarations.ts";
import { readDirectives } from "./directives.ts";
import { readFunction, type PendingBody } from "./function.ts";
import { readLocation, readText } from "./literals.ts";
import { parenthesized, readDeclarator, readSpecifiers } from "./types.ts";
import { Unit } from "./unit.ts";

interface Outline {
  readonly bodies: PendingBody[];
  /** Functions written in C, by name, with the token of that. */
  readonly plainBodies: Map<string, number>;
  readonly asm: string[];
}

/** Throws an `InputError` unless the text is a valid program. */
export function parseGimple(text: string, options: ReadOptions = {}): Program {
  const tokens = new Tokens(new Source(text, options.file));
  const { layout, statesLocations, pragmas } = readDirectives(tokens, options);
  const unit = new Unit(tokens, layout, statesLocations, options);

  // Bodies wait until all else is read, so that they need no forward declarations.
  const outline: Outline = { bodies: [], plainBodies: new Map(), asm: [] };
  while (tokens.kind !== "end") readExternal(unit, outline);
  setAsidePlainBodies(unit, outline);
  const symbols = symbolsOf({
    ...emptyProgram(layout),
    declarations: [...unit.functions.values()],
    variables: [...unit.variables.values()],
  });
  const functions = outline.bodies.map((body) => readFunction(unit, body, symbols));
  checkLabels(unit, functions);

  const defined = new Set(functions.map((definition) => definition.name));
  const declarations = [...unit.functions.values()].filter(({ name }) => !defined.has(name));
  const variables = [...unit.variables.values()];
  return { layout, functions, declarations, variables, asm: outline.asm, pragmas };
}

function readExternal(unit: Unit, outline: Outline): void {
  const { tokens } = unit;
  if (tokens.accept(";") || readStaticAssert(unit)) return;
  if ((synonyms.get(tokens.text) ?? tokens.text) === "asm") {
    tokens.next();
    outline.asm.push(parenthesized(unit, () => readText(tokens)));
    return tokens.expect(";");
  }
  const stated = readLocation(tokens);
  const specifiers = readSpecifiers(unit);
  if (tokens.accept(";")) return;
  do {
    const declarator = readDeclarator(unit, specifiers);
    if (!tokens.is("{") || !declarator.parameters || !declarator.identifier) {
      declare(unit, specifiers, declarator, stated);
      continue;
    }
    const { name, location } = declareFunction(unit, specifiers, declarator, stated);
    noteDefinition(unit, name, declarator.token);
    const start = tokens.at;
    tokens.skipBrackets();
    const { gimple } = specifiers;
    if (gimple) outline.bodies.push({ name, location, gimple, declarator, start, end: tokens.at });
    else outline.plainBodies.set(name, declarator.token);
    return;
  } while (tokens.accept(","));
  tokens.expect(";");
}

/** Beside `__GIMPLE` functions, one in C counts as defined elsewhere. Alone, it is a mistake. */
function setAsidePlainBodies(unit: Unit, { bodies, plainBodies }: Outline): void {
  for (const [name, token] of plainBodies) {
    const cause = `${quote(name)} is written in C, not marked __GIMPLE`;
    const mend = "name the file .c to have GCC read it";
    if (bodies.length === 0) throw unit.tokens.error(`${cause}; ${mend}`, token);
    unit.warn(`${cause}, so it is only declared; ${mend}`, token);
    unit.functions.set(name, { ...unit.functions.get(name)!, linkage: "external" });
  }
}

function checkLabels(unit: Unit, functions: readonly FunctionDefinition[]): void {
  const byName = new Map(functions.map((definition) => [definition.name, definition]));
  for (const [owner, taken] of unit.takenLabels) {
    const blocks = byName.get(owner)?.blocks ?? [];
    const labels = new Set(blocks.flatMap((block) => block.labels.map((label) => label.name)));
    for (const [name, token] of taken) {
      if (!labels.has(name))
        throw unit.tokens.error(`${quote(owner)} has no label ${quote(name)}`, token);
    }
  }
}
