/** Size and time by pass, on one axis of passes. */
import { duration, html, svg, type Child } from "./dom.ts";
import type { Scene } from "./model.ts";

interface Series {
  readonly title: string;
  readonly values: readonly number[];
  readonly format: (value: number) => string;
  readonly shape: "steps" | "bars";
}

const MARGIN = 64;
const PLOT = 104;
const PANEL = PLOT + 50;
const LABELS = 116;

export function chartView({ overview, subject, place, go }: Scene, room: number): Child {
  const { stages } = overview;
  const times = stages.map(({ ms }) => ms);
  const size = (of: string, values: readonly number[]): Series => {
    const format = (value: number): string => value.toLocaleString("en");
    const title = `Statements in ${of}: ${format(values[0]!)} → ${format(values.at(-1)!)}`;
    return { title, values, format, shape: "steps" };
  };
  const total = duration(times.reduce((sum, ms) => sum + ms));
  const series: Series[] = [
    size(
      "the program",
      stages.map((stage) => stage.size),
    ),
    size(subject.name, subject.sizes),
    { title: `Time: ${total} in all`, values: times, format: duration, shape: "bars" },
  ];
  const step = Math.min(Math.max((room - MARGIN - 40) / stages.length, 12), 56);
  const bottom = series.length * PANEL;
  const columns = stages.map(({ name, changed }, stage) => {
    const x = MARGIN + stage * step;
    const [whole, own, time] = series.map(({ values, format }) => format(values[stage]!));
    const state = `${stage === place.stage ? " current" : ""}${changed.length ? "" : " dim"}`;
    const column = svg(
      "g",
      { class: `column${state}`, "data-stage": name },
      svg("title", {}, `${name}\n${whole} statements, ${own} in ${subject.name}\n${time}`),
      svg("rect", { x, y: PANEL - PLOT, width: step, height: bottom + LABELS - PANEL + PLOT }),
      svg("text", { transform: `translate(${x + step / 2} ${bottom + 8}) rotate(-90)` }, name),
    );
    column.addEventListener("click", () => go({ stage }));
    return column;
  });
  const panels = series.map((each, i) => panel(each, (i + 1) * PANEL, step));
  const box = { width: MARGIN + stages.length * step + 16, height: bottom + LABELS };
  const label = { role: "img", "aria-label": "Size and time by pass" };
  return html("div", { class: "chart" }, svg("svg", { ...box, ...label }, columns, panels));
}

function panel({ title, values, format, shape }: Series, base: number, step: number): SVGElement {
  const top = roundUp(values.reduce((most, value) => Math.max(most, value), 1));
  const y = (value: number): number => base - (value / top) * PLOT;
  const right = MARGIN + values.length * step;
  const grid = [0, top / 2, top].map((value) => [
    svg("line", { x1: MARGIN, x2: right, y1: y(value), y2: y(value) }),
    svg("text", { class: "tick", x: MARGIN - 8, y: y(value) }, value ? format(value) : "0"),
  ]);
  const outline = values.map((value, i) =>
    shape === "steps"
      ? `${i === 0 ? `M${MARGIN},` : "V"}${y(value)}h${step}`
      : `M${MARGIN + i * step + 2},${base}V${y(value)}h${step - 4}V${base}z`,
  );
  return svg(
    "g",
    { class: "panel" },
    svg("text", { class: "caption", x: MARGIN, y: base - PLOT - 12 }, title),
    grid,
    shape === "steps" && svg("path", { class: "area", d: `${outline.join("")}V${base}H${MARGIN}` }),
    svg("path", { class: shape, d: outline.join("") }),
  );
}

/** A round number that has a whole half. */
function roundUp(value: number): number {
  const unit = 2 * 10 ** Math.max(Math.floor(Math.log10(value / 4)), 0);
  return Math.ceil(value / unit) * unit;
}
