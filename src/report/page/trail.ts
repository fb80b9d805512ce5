/** One value's definition and uses: at this stage, and at every stage that alters them. */
import type { Line } from "../data.ts";
import { code } from "./code.ts";
import { button, count, html, type Child } from "./dom.ts";
import { linesAt, type Scene, type Subject } from "./model.ts";
import { mentions, withoutProfile } from "./tokens.ts";

interface Mention {
  readonly text: string;
  readonly block: number;
  readonly defines: boolean;
}

const MOST_SHOWN = 40;

export function trail(scene: Scene, value: string): Child {
  const { overview, subject, place, go } = scene;
  const byStage = mentionsByStage(subject, value);
  const list = (items: readonly Mention[], kind: string): Child => [
    items
      .slice(0, MOST_SHOWN)
      .map(({ text, block, defines }) =>
        html(
          "div",
          { class: `mention ${kind}` },
          html(
            "small",
            { "data-block": kind === "here" && block },
            defines ? "def" : "use",
            ` bb ${block}`,
          ),
          code(text, { values: subject.values }),
        ),
      ),
    items.length > MOST_SHOWN && html("p", {}, `and ${items.length - MOST_SHOWN} more`),
  ];
  const events = overview.stages.map(({ name }, stage) => {
    const [old = [], now = []] = [byStage[stage - 1], byStage[stage]];
    const [gone, added] = old === now ? [[], []] : [without(old, now), without(now, old)];
    if (gone.length + added.length === 0) return undefined;
    const summary = now.length === 0 ? "gone" : `${old.length ? "" : "appears, "}${uses(now)}`;
    return html(
      "li",
      { "aria-current": stage === place.stage && "step" },
      button({}, () => go({ stage }), html("b", {}, name), html("small", {}, summary)),
      list(gone, "removed"),
      list(added, "added"),
    );
  });
  const here = byStage[place.stage]!;
  const definitions = here.filter((each) => each.defines);
  const others = here.filter((each) => !each.defines);
  return [
    html(
      "h2",
      {},
      html("code", {}, value),
      button({ "aria-label": "Close" }, () => go({ value: undefined }), "×"),
    ),
    value.endsWith("(D)") &&
      html("p", {}, "No statement defines it: an argument, or uninitialized."),
    html(
      "h3",
      {},
      `At ${overview.stages[place.stage]!.name}: ${here.length ? uses(here) : "absent"}`,
    ),
    list([...definitions, ...others], "here"),
    html("h3", {}, "Through all passes"),
    html("ol", {}, events),
  ];
}

function uses(items: readonly Mention[]): string {
  return count(items.filter((each) => !each.defines).length, "use");
}

/** The mentions in `items` that `others` lacks. Merely moving to another block does not count. */
function without(items: readonly Mention[], others: readonly Mention[]): Mention[] {
  const counts = new Map<string, number>();
  for (const { text } of others) counts.set(text, (counts.get(text) ?? 0) + 1);
  return items.filter(({ text }) => {
    const left = counts.get(text) ?? 0;
    counts.set(text, left - 1);
    return left <= 0;
  });
}

/** Stages with the same text get the same list. */
function mentionsByStage({ ours }: Subject, value: string): Mention[][] {
  const matching = new Set<Line>(ours.lines.filter(({ text }) => mentions(text, value)));
  let found: Mention[] = [];
  return ours.at.map((version, stage) => {
    if (version === ours.at[stage - 1]) return found;
    found = [];
    let block: number | undefined;
    for (const line of linesAt(ours, stage)) {
      block = line.block ?? block;
      if (block === undefined || !matching.has(line)) continue;
      const defines = line.defines?.includes(value) ?? false;
      found.push({ text: withoutProfile(line.text).trim(), block, defines });
    }
    return found;
  });
}
