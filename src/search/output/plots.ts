/** Plots as SVG, which a page can hold without any script. */
import { html } from "./tables.ts";

const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"];
const WIDTH = 720;

export interface Bar {
  readonly label: string;
  readonly ratio: number;
  /** Bars of a series share a colour. */
  readonly series: number;
}

/** Horizontal bars, with a line at 1. */
export function ratioPlot(title: string, bars: readonly Bar[]): string {
  const [left, pitch] = [260, 18];
  const most = bars.reduce((largest, { ratio }) => Math.max(largest, ratio), 1);
  const length = (ratio: number): number => Math.round((ratio / most) * (WIDTH - left - 60));
  const height = bars.length * pitch + 4;
  const shapes = bars.map(({ label, ratio, series }, i) => {
    const [y, colour] = [i * pitch + 2, COLOURS[series % COLOURS.length]];
    const clipped = label.length > 38 ? `…${label.slice(-37)}` : label;
    return (
      text(left - 6, y + 12, "end", clipped) +
      `<rect x="${left}" y="${y}" width="${length(ratio)}" height="${pitch - 3}" fill="${colour}"/>` +
      text(WIDTH - 4, y + 12, "end", ratio.toFixed(3))
    );
  });
  return figure(title, height, [...shapes, rule(`M${left + length(1)} 0V${height}`, true)]);
}

/** The best score so far against the evaluations spent, with a line at the baseline's score. */
export function effortPlot(
  history: readonly { readonly evaluated: number; readonly score: number }[],
  evaluated: number,
  baseline: number,
): string {
  const [left, top, bottom, right] = [80, 20, 260, WIDTH - 20];
  const scores = [baseline, ...history.map(({ score }) => score)].sort((a, b) => a - b);
  const [low, high] = [scores[0]!, scores.at(-1)!];
  const x = (count: number): number =>
    Math.round(left + (count / (evaluated || 1)) * (right - left));
  const y = (score: number): number =>
    Math.round(bottom - 10 - ((score - low) / (high - low || 1)) * (bottom - 10 - top));
  const steps = history.map(({ evaluated: at, score }, i) =>
    i === 0 ? `M${x(at)} ${y(score)}` : `H${x(at)}V${y(score)}`,
  );
  return figure("Best score against evaluations", bottom + 40, [
    rule(`M${left} ${top - 10}V${bottom}H${right}`, false),
    rule(`M${left} ${y(baseline)}H${right}`, true),
    text(right, y(baseline) - 5, "end", "baseline"),
    ...[low, high].map((score) => text(left - 6, y(score) + 4, "end", score)),
    ...[0, evaluated >> 1, evaluated].map((count) => text(x(count), bottom + 16, "middle", count)),
    text((left + right) / 2, bottom + 34, "middle", "orderings evaluated"),
    steps.length > 0
      ? `<path d="${steps.join("")}H${right}" fill="none" stroke="${COLOURS[0]}" stroke-width="2"/>`
      : "",
  ]);
}

function text(x: number, y: number, anchor: string, content: string | number): string {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}">${html(content)}</text>`;
}

function rule(path: string, dashed: boolean): string {
  return `<path d="${path}" fill="none" stroke="#888"${dashed ? ' stroke-dasharray="4 3"' : ""}/>`;
}

function figure(title: string, height: number, shapes: readonly string[]): string {
  const size = `width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}"`;
  return `<h2>${html(title)}</h2>\n<svg role="img" aria-label="${html(title)}" ${size}>\n${shapes.join("\n")}\n</svg>`;
}
