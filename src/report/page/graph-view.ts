/** The CFG before and after a pass, laid out by dagre. */
import { Graph, layout, type EdgeLabel, type Point } from "@dagrejs/dagre";
import { cfgOf, changedBlocks, neighbourhood, type Block, type Cfg } from "./cfg.ts";
import { code } from "./code.ts";
import { absence } from "./diff-view.ts";
import { button, count, html, setChildren, svg, type Child } from "./dom.ts";
import { linesAt, stageBefore, type Scene } from "./model.ts";
import { mentions } from "./tokens.ts";

/** Draws into `host`, since blocks must be in the document to be measured. */
export function drawGraphs(scene: Scene, host: HTMLElement): void {
  const { overview, subject, place } = scene;
  const before = cfgOf(linesAt(subject.ours, stageBefore(overview, place.stage)));
  const after = cfgOf(linesAt(subject.ours, place.stage));
  if (before.size + after.size === 0) return setChildren(host, absence(scene));
  const changed = changedBlocks(before, after);
  const ids = [...after.keys(), ...before.keys()];
  const centre = ids.find((id) => id === place.block) ?? changed[0] ?? ids[0]!;
  const near = neighbourhood([before, after], centre);
  const context = { scene, centre, near, changed: new Set(changed) };
  const panes = [
    changed.length > 0 && before.size > 0 && new Pane("before", before, after, context),
    after.size > 0 && new Pane("after", after, before, context),
  ].filter((pane) => pane !== false);

  const position = changed.indexOf(centre);
  const step = (by: number) => (): void =>
    scene.go({ block: changed.at((Math.max(position, -by) + by) % changed.length) });
  const zoom = (by: number) => (): void => panes.forEach((pane) => pane.zoom(pane.scale * by));
  const toolbar = html(
    "div",
    { class: "toolbar" },
    html(
      "span",
      {},
      describe(before, after, changed),
      near && `These are the ${near.size} nearest to <bb ${centre}>; click a block's name to move.`,
    ),
    changed.length > 1 && [
      button({}, step(-1), "‹ Previous change"),
      button({}, step(1), "Next change ›"),
    ],
    button({ "aria-label": "Zoom out" }, zoom(0.8), "−"),
    button({ "aria-label": "Zoom in" }, zoom(1.25), "+"),
    button({}, () => panes.forEach((pane) => pane.zoom(pane.fitting())), "Fit"),
  );
  const figures = panes.map((pane) => pane.element);
  host.replaceChildren(toolbar, html("div", { class: "graphs" }, figures));
  for (const pane of panes) pane.layOut();
  const scale = Math.max(Math.min(...panes.map((pane) => pane.fitting())), SMALLEST_LEGIBLE);
  for (const pane of panes) {
    pane.zoom(scale);
    pane.showCentre();
  }
}

function describe(before: Cfg, after: Cfg, changed: readonly number[]): string {
  const added = changed.filter((id) => !before.has(id)).length;
  const removed = changed.filter((id) => !after.has(id)).length;
  const counts = Object.entries({ changed: changed.length - added - removed, added, removed });
  const parts = counts.flatMap(([word, number]) => (number > 0 ? `${number} ${word}` : []));
  return `${count(after.size, "block")}: ${parts.join(", ") || "none changed"}. `;
}

interface Context {
  readonly scene: Scene;
  readonly centre: number;
  readonly near: ReadonlySet<number> | undefined;
  readonly changed: ReadonlySet<number>;
}

const SMALLEST_LEGIBLE = 0.8;
const MOST_LINES = 12;
const MOST_LINKS = 4;

class Pane {
  readonly element: HTMLElement;
  scale = 1;
  readonly #cfg: Cfg;
  readonly #other: Cfg;
  readonly #context: Context;
  readonly #nodes = new Map<number, HTMLElement>();
  readonly #canvas = html("div", { class: "canvas" });
  readonly #frame = html("div", { class: "frame" }, this.#canvas);
  readonly #viewport = html("div", { class: "viewport" }, this.#frame);
  #size = { width: 1, height: 1 };

  constructor(side: "before" | "after", cfg: Cfg, other: Cfg, context: Context) {
    this.#cfg = cfg;
    this.#other = other;
    this.#context = context;
    for (const block of cfg.values()) {
      if (context.near && !context.near.has(block.id)) continue;
      this.#nodes.set(block.id, this.#canvas.appendChild(this.#drawBlock(block, side)));
    }
    const title = context.changed.size === 0 ? "Unchanged" : side === "after" ? "After" : "Before";
    const caption = html("figcaption", {}, title);
    this.element = html("figure", { class: side }, caption, this.#viewport);
    this.#viewport.addEventListener("mousemove", (event) => {
      if (event.buttons === 1) this.#viewport.scrollBy(-event.movementX, -event.movementY);
    });
  }

  layOut(): void {
    if (this.#nodes.size === 0) return;
    const graph = new Graph();
    graph.setGraph({ nodesep: 24, edgesep: 14, ranksep: 36, marginx: 16, marginy: 16 });
    for (const [id, node] of this.#nodes)
      graph.setNode(`b${id}`, { width: node.offsetWidth, height: node.offsetHeight });
    const edges = [...this.#nodes.keys()].flatMap((from) =>
      this.#cfg.get(from)!.edges.flatMap(([to, kind, cases]) => {
        if (!this.#nodes.has(to)) return [];
        const text = cases ?? (kind === "fallthru" ? "" : kind);
        const route: EdgeLabel = text
          ? { width: text.length * 6.5, height: 12, labelpos: "r", labeloffset: 4 }
          : {};
        graph.setEdge(`b${from}`, `b${to}`, route);
        return { from, to, kind, text, route };
      }),
    );
    layout(graph);

    for (const [id, node] of this.#nodes) {
      const { x, y, width, height } = graph.node(`b${id}`);
      node.style.left = `${x - width / 2}px`;
      node.style.top = `${y - height / 2}px`;
    }
    const { width, height } = graph.graph();
    this.#size = { width, height };
    const drawn = edges.map(({ from, to, kind, text, route }) => {
      const points = route.points!;
      const isShared = this.#other.get(from)?.edges.some(([target]) => target === to);
      return svg(
        "g",
        { class: `edge ${kind}${isShared ? "" : " changed"}`, "data-edge": `${from}-${to}` },
        svg("path", { d: curve(points) }),
        arrowhead(points.at(-2)!, points.at(-1)!),
        text && svg("text", { x: route.x, y: route.y }, text),
      );
    });
    this.#canvas.prepend(svg("svg", this.#size, drawn));
  }

  /** The scale at which all of it is in view. */
  fitting(): number {
    const { clientWidth, clientHeight } = this.#viewport;
    return Math.min(clientWidth / this.#size.width, clientHeight / this.#size.height, 1);
  }

  /** What is in the middle stays there. */
  zoom(wanted: number): void {
    const scale = Math.min(Math.max(wanted, 0.05), 2);
    const { scrollLeft, scrollTop, clientWidth, clientHeight } = this.#viewport;
    const x = (scrollLeft + clientWidth / 2) / this.scale;
    const y = (scrollTop + clientHeight / 2) / this.scale;
    this.scale = scale;
    this.#canvas.style.transform = `scale(${scale})`;
    this.#frame.style.width = `${Math.floor(this.#size.width * scale)}px`;
    this.#frame.style.height = `${Math.floor(this.#size.height * scale)}px`;
    this.#scrollTo(x, y);
  }

  showCentre(): void {
    const { centre, near } = this.#context;
    // The centre may be on the other side alone, and then its nearest neighbour stands in.
    const neighbours = near ?? this.#other.get(centre)?.predecessors ?? [];
    const id = [centre, ...neighbours, ...this.#nodes.keys()].find((each) => this.#nodes.has(each));
    if (id === undefined) return;
    const { offsetLeft, offsetTop, offsetWidth, offsetHeight } = this.#nodes.get(id)!;
    this.#scrollTo(offsetLeft + offsetWidth / 2, offsetTop + offsetHeight / 2);
  }

  #scrollTo(x: number, y: number): void {
    const { clientWidth, clientHeight } = this.#viewport;
    this.#viewport.scrollTo(x * this.scale - clientWidth / 2, y * this.scale - clientHeight / 2);
  }

  #drawBlock({ id, texts, edges, predecessors }: Block, side: string): HTMLElement {
    const { scene, near, changed } = this.#context;
    const { value, block: chosen } = scene.place;
    const { values } = scene.subject;
    const twin = this.#other.get(id);
    const shared = new Set(twin?.texts);
    const matters = (text: string): boolean =>
      !shared.has(text) || (value !== undefined && mentions(text, value));
    const lines = abridge(texts, id === chosen ? Infinity : MOST_LINES, matters).map((text) =>
      typeof text === "number"
        ? html("div", { class: "gap", "data-block": id }, `⋯ ${count(text, "line")}`)
        : html(
            "div",
            { class: !shared.has(text) && "changed", title: text },
            code(text, { values }),
          ),
    );
    const links = (word: string, ids: readonly number[]): Child => {
      const hidden = ids.filter((each) => near && !near.has(each));
      const names = hidden.slice(0, MOST_LINKS).map((each) => `<bb ${each}>`);
      if (hidden.length > MOST_LINKS) names.push(`and ${hidden.length - MOST_LINKS} more`);
      const text = `${word} ${names.join(" ")}`;
      return hidden.length > 0 && html("div", { class: "links" }, code(text, { values }));
    };
    const lone = side === "after" ? "added" : "removed";
    const state = !changed.has(id) ? "" : twin ? "changed" : lone;
    const targets = edges.map(([to]) => to);
    return html(
      "div",
      { class: `node ${state}${id === chosen ? " chosen" : ""}`, "data-node": id },
      html("h3", {}, code(`<bb ${id}>`, { values }), html("small", {}, state)),
      links("from", predecessors),
      lines,
      links("to", targets),
    );
  }
}

/** At most `most` lines: the last, those that matter, and the first. A number stands for a gap. */
function abridge(
  texts: readonly string[],
  most: number,
  matters: (text: string) => boolean,
): (string | number)[] {
  if (texts.length <= most + 1) return [...texts];
  const all = [...texts.keys()];
  const ranked = new Set([texts.length - 1, ...all.filter((i) => matters(texts[i]!)), ...all]);
  const result: (string | number)[] = [];
  let next = 0;
  for (const i of [...ranked].slice(0, most).toSorted((a, b) => a - b)) {
    if (i > next) result.push(i === next + 1 ? texts[next]! : i - next);
    result.push(texts[i]!);
    next = i + 1;
  }
  return result;
}

/** The polyline, with its corners rounded. */
function curve(points: readonly Point[]): string {
  const steps = points.map(({ x, y }, i) => {
    const next = points[i + 1];
    if (i === 0 || !next) return `${i === 0 ? "M" : "L"}${x},${y}`;
    const previous = points[i - 1]!;
    const entry = `L${(previous.x + x) / 2},${(previous.y + y) / 2}`;
    return `${entry}Q${x},${y} ${(x + next.x) / 2},${(y + next.y) / 2}`;
  });
  return steps.join("");
}

function arrowhead(from: Point, to: Point): SVGElement {
  const angle = (Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI;
  const transform = `translate(${to.x} ${to.y}) rotate(${angle})`;
  return svg("polygon", { points: "0,0 -8,-3.5 -8,3.5", transform });
}
