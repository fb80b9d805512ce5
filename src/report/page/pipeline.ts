/** The list of passes, and the heading of the one that is shown. */
import { button, count, duration, html, signed, type Child } from "./dom.ts";
import { changes, stageBefore, type Scene } from "./model.ts";
import { views, type View } from "./place.ts";

/** Why a stage left the function as it was, or nothing if it did not. */
function whyIdle({ overview, subject }: Scene, stage: number): string | undefined {
  const { kind, skipped = subject.notes[stage]?.skipped, changed } = overview.stages[stage]!;
  if (kind !== "pass" || changes(overview, subject, stage)) return undefined;
  if (skipped) return `skipped: ${skipped}`;
  return changed.length > 0 ? "no change here" : "no change";
}

export function pipelineList(scene: Scene): Child {
  const { overview, subject, go } = scene;
  return overview.stages.map(({ name, kind, summary, diagnostics }, stage) => {
    const idle = whyIdle(scene, stage);
    const size = subject.sizes[stage]!;
    const growth = size - subject.sizes[stageBefore(overview, stage)]!;
    const effect =
      kind === "pass"
        ? signed(growth)
        : kind === "failure"
          ? "failed"
          : `size ${size.toLocaleString("en")}`;
    const trend = kind !== "pass" || growth === 0 ? "" : growth < 0 ? " shrinks" : " grows";
    const badge = { class: "badge", title: count(diagnostics.length, "message") };
    return button(
      {
        class: `stage ${kind}${idle ? " dim" : trend}`,
        title: idle ?? summary,
        "data-stage": name,
      },
      () => go({ stage }),
      html("b", {}, name),
      diagnostics.length > 0 && html("span", badge, String(diagnostics.length)),
      html("small", {}, idle ?? effect),
    );
  });
}

const TITLES: Readonly<Record<View, string>> = {
  diff: "Diff",
  gcc: "Beside GCC",
  graph: "Graph",
  details: "Details",
  chart: "Chart",
};

const MOST_NAMED = 4;

export function heading(scene: Scene): Child {
  const { overview, subject, place, go } = scene;
  const { name, kind, summary, ms, changed, diagnostics, skipped } = overview.stages[place.stage]!;
  const sizes = [stageBefore(overview, place.stage), place.stage].map((at) => subject.sizes[at]!);
  const notes = subject.notes[place.stage];
  const reason = skipped ?? notes?.skipped;
  const facts = [
    reason && `skipped: ${reason}`,
    `${sizes[0] === sizes[1] ? "" : `${sizes[0]!.toLocaleString("en")} → `}${count(sizes[1]!, "statement")}`,
    kind === "pass" && !skipped && `${duration(ms)} for the program`,
    ...Object.entries(notes?.counters ?? {}).map(([counter, total]) => `${counter}: ${total}`),
  ];
  const others = changed.filter((index) => index !== subject.index);
  const links = others
    .slice(0, MOST_NAMED)
    .map((index) => button({}, () => go({ subject: index }), overview.functions[index]));
  const tabs = views
    .filter((view) => view !== "gcc" || overview.gcc)
    .map((view) =>
      button(
        { role: "tab", "aria-selected": String(view === place.view) },
        () => go({ view }),
        TITLES[view],
      ),
    );
  const toggle = (option: "whole" | "profile", title: string): Child =>
    button(
      { "aria-pressed": String(place[option]) },
      () => go({ [option]: !place[option] }),
      title,
    );
  return [
    html("h2", {}, html("b", {}, name), " ", html("span", {}, summary)),
    html(
      "p",
      { class: "facts" },
      facts.map((fact) => fact && html("span", {}, fact)),
    ),
    html(
      "p",
      { class: "others" },
      others.length === 0 && `Changed ${changed.length > 0 ? "no other" : "no"} function`,
      others.length > 0 && [
        others.length < changed.length ? "Also changed" : "Changed only",
        links,
      ],
      others.length > MOST_NAMED && `and ${others.length - MOST_NAMED} more`,
    ),
    diagnostics.length > 0 &&
      html(
        "div",
        { class: "messages" },
        diagnostics.map(({ severity, text }) => html("pre", { class: severity }, text)),
      ),
    html(
      "div",
      { class: "tabs" },
      html("div", { role: "tablist" }, tabs),
      (place.view === "diff" || place.view === "gcc") &&
        html(
          "div",
          { class: "toggles" },
          toggle("whole", "All lines"),
          toggle("profile", "Profile"),
        ),
    ),
  ];
}
