/** What a pass counted and said. */
import { html, notice, type Child } from "./dom.ts";
import type { Scene } from "./model.ts";

export function detailsView({ overview, subject, place }: Scene): Child {
  const stage = overview.stages[place.stage]!;
  const notes = subject.notes[place.stage];
  const own = new Map(Object.entries(notes?.counters ?? {}));
  const row = (tag: string, cells: readonly string[]): HTMLElement =>
    html(
      "tr",
      {},
      cells.map((cell) => html(tag, {}, cell)),
    );
  const counters = Object.entries(stage.counters).map(([name, total]) =>
    row("td", [name, String(own.get(name) ?? 0), String(total)]),
  );
  const section = (title: string, text: string | undefined): Child =>
    text && [html("h3", {}, title), html("pre", {}, text)];
  if (counters.length === 0 && !notes?.details && !stage.details)
    return notice(`${stage.name} has no counters, and no details on ${subject.name}.`);
  return html(
    "div",
    { class: "details" },
    counters.length > 0 &&
      html("table", {}, row("th", ["Counter", subject.name, "Program"]), counters),
    section(`Details on ${subject.name}`, notes?.details),
    section("Details on the program", stage.details),
  );
}
