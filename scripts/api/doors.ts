/** The names that an entry exports, under the `// Section.` comments of the files that list them. */
import { nameOf, type Module } from "./declarations.ts";

export interface Export {
  readonly name: string;
  /** `export type { Func }`: users cannot construct it or reach its static members. */
  readonly isTypeOnly: boolean;
}

export interface Section {
  /** The file that lists it. */
  readonly door: string;
  /** None for what comes before the first comment. */
  readonly title: string | undefined;
  readonly exports: Export[];
}

export function sectionsOf(door: Module): Section[] {
  let section: Section = { door: door.path, title: undefined, exports: [] };
  const sections = [section];
  let done = 0;
  for (const statement of door.statements) {
    const heading = door.comments.find(
      ({ type, start }) => type === "Line" && start >= done && start < statement.start,
    );
    done = statement.end;
    if (statement.type === "ExportAllDeclaration")
      sections.push(...sectionsOf(door.imported(statement.source.value)!));
    if (statement.type !== "ExportNamedDeclaration") continue;
    if (heading) {
      const title = heading.value.trim().replace(/\.$/, "");
      sections.push((section = { door: door.path, title, exports: [] }));
    }
    const { declaration, specifiers, exportKind } = statement;
    const add = (name: string, kind?: string): void => {
      if (!section.exports.some((each) => each.name === name))
        section.exports.push({ name, isTypeOnly: exportKind === "type" || kind === "type" });
    };
    for (const each of specifiers) add(nameOf(each.exported), each.exportKind);
    const declared =
      declaration?.type === "VariableDeclaration" ? declaration.declarations : [declaration];
    for (const each of declared) if (each?.id) add(nameOf(each.id));
  }
  return sections.filter(({ exports }) => exports.length > 0);
}
