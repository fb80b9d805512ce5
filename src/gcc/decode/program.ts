/** Builds a program from what the plugin wrote. */
import type { Report } from "../../../ir/support/diagnostic.ts";
import type { Location } from "../../../ir/core/location.ts";
import type { DiagnosticPragma, FunctionDeclaration } from "../../../ir/core/program.ts";
import type { Program, Variable } from "../../../ir/core/program.ts";
import { symbolsOf } from "../../../ir/core/symbols.ts";
import { decodeFunction } from "./function.ts";
import { decodeInitializer, staticScope } from "./initializers.ts";
import { decodeConstant, NotExpressible, type Scope } from "./operands.ts";
import { SymbolTable, type Entry } from "./symbols.ts";
import { checkTypeDepth } from "./type-depth.ts";
import { decodeLayout, TypeTable } from "./types.ts";
import type { RawUnit } from "./unit.ts";

/** `fileName` turns the name that GCC was given for a file into the user's. */
export function decodeProgram(
  unit: RawUnit,
  fileName: (file: string) => string,
  report?: Report,
): Program {
  const [, rawLayout, files, , , rawTypes, rawSymbols, bodies, asm, rawPragmas] = unit;
  const layout = decodeLayout(rawLayout);
  const locations = decodeLocations(files.map(fileName), unit[3], unit[4]);
  checkTypeDepth(unit, locations);
  const types = new TypeTable(rawTypes, layout);
  const symbols = new SymbolTable(rawSymbols, bodies, types, locations);

  const constants = unit[10].map(([type, value]) => decodeConstant(types.at(type), value));
  const scope = staticScope({ types, symbols, constants });
  const variables = symbols.entries
    .filter((entry) => entry.raw[0] === "variable")
    .map((entry) => decodeVariable(entry, scope, report));
  const callable = symbols.entries.filter((entry) => entry.raw[0] === "function");
  const headerOf = (entry: Entry): FunctionDeclaration => entry.header as FunctionDeclaration;
  const pragmas = rawPragmas.flatMap(([action, index, option]): DiagnosticPragma[] => {
    const location = locations[index];
    return location ? [{ location, action, ...(option && { option }) }] : [];
  });
  const declarations = callable.map(headerOf);
  const outline = { layout, functions: [], declarations, variables, asm, pragmas };
  const context = { types, symbols, constants, locations, program: symbolsOf(outline) };
  return {
    ...outline,
    functions: callable.flatMap((entry) =>
      entry.body ? [decodeFunction(headerOf(entry), entry.body, context)] : [],
    ),
    declarations: callable.filter((entry) => !entry.body).map(headerOf),
  };
}

function decodeLocations(
  files: readonly string[],
  numbers: RawUnit[3],
  inlinings: RawUnit[4],
): (Location | undefined)[] {
  const locations: (Location | undefined)[] = [undefined];
  for (let i = 0; i < numbers.length; i += 6) {
    const file = files[numbers[i]!]!;
    const line = numbers[i + 1]!;
    const column = numbers[i + 2]!;
    const first = numbers[i + 3]!;
    const last = numbers[i + 4]!;
    let location: Location =
      first < last ? { file, line, column, range: [first, last] } : { file, line, column };
    if (numbers[i + 5]) {
      const [from, call] = inlinings[numbers[i + 5]! - 1]!;
      const at = locations[call];
      if (at) location = { ...location, inlined: { from, at } };
    }
    locations.push(location);
  }
  return locations;
}

function decodeVariable({ raw, header }: Entry, scope: Scope, report?: Report): Variable {
  const variable = header as Variable;
  const initial = raw[11];
  if (initial !== "unknown") {
    if (initial === null || !variable.defined) return variable;
    try {
      return { ...variable, initializer: decodeInitializer(initial, variable.type, scope) };
    } catch (error) {
      if (!(error instanceof NotExpressible)) throw error;
    }
  }
  report?.({
    severity: "warning",
    message: `the initializer of '${raw[3]}' cannot be represented, so its contents count as unknown`,
    location: variable.location,
  });
  return { ...variable, defined: false };
}
