/** The report's page: it keeps the place, and draws again the parts that a move alters. */
import type { Overview, Texts } from "../data.ts";
import { chartView } from "./chart-view.ts";
import { detailsView } from "./details-view.ts";
import { diffView, gccView } from "./diff-view.ts";
import { byId, html, notice, setChildren } from "./dom.ts";
import { drawGraphs } from "./graph-view.ts";
import { changes, loadSubject, unpack, type Scene, type Subject } from "./model.ts";
import { Picker } from "./picker.ts";
import { heading, pipelineList } from "./pipeline.ts";
import { formatPlace, parsePlace, type Place } from "./place.ts";
import { trail } from "./trail.ts";

const main = document.querySelector("main")!;

const DIRECTIONS: Readonly<Record<string, number>> = {
  ArrowUp: -1,
  ArrowLeft: -1,
  ArrowDown: 1,
  ArrowRight: 1,
};

class Page {
  readonly #overview: Overview;
  readonly #picker = new Picker();
  #place: Place;
  #drawn: Scene | undefined;

  constructor(overview: Overview) {
    this.#overview = overview;
    this.#place = parsePlace(location.hash, overview);
    addEventListener("hashchange", () => this.#moveTo(parsePlace(location.hash, overview)));
    addEventListener("keydown", (event) => this.#onKey(event));
    addEventListener("click", (event) => this.#onClick(event));
    // For Page Down and the space bar.
    byId("view").focus();
    this.#moveTo(this.#place);
  }

  /** Steps through passes replace the history's entry, so that Back undoes the larger moves. */
  #go(change: Partial<Place>): void {
    const old = this.#place;
    const place = {
      ...old,
      ...(change.subject !== undefined && { value: undefined, block: undefined }),
      ...(change.stage !== undefined && { block: undefined }),
      ...change,
    };
    const isLarge = place.subject !== old.subject || place.view !== old.view;
    history[isLarge ? "pushState" : "replaceState"](null, "", formatPlace(place, this.#overview));
    this.#moveTo(place);
  }

  #moveTo(place: Place): void {
    this.#place = place;
    main.ariaBusy = "true";
    this.#subjectAt(place)
      .then((subject) => {
        if (place !== this.#place) return;
        this.#draw({ overview: this.#overview, subject, place, go: (change) => this.#go(change) });
        main.ariaBusy = "false";
      })
      .catch(showFailure);
  }

  /** It waits its turn, so that a key held down draws only the places that can be seen. */
  async #subjectAt({ subject: index, view }: Place): Promise<Subject> {
    await new Promise((resolve) => setTimeout(resolve));
    const known = this.#drawn?.subject;
    const subject = known?.index === index ? known : await loadSubject(this.#overview, index);
    if (view !== "gcc" || subject.gcc) return subject;
    return { ...subject, gcc: await unpack<Texts>(`gcc-${index}`) };
  }

  #draw(scene: Scene): void {
    const { place, subject, overview } = scene;
    const old = this.#drawn?.place;
    const moved = (...keys: (keyof Place)[]): boolean =>
      keys.some((key) => place[key] !== old?.[key]);
    this.#drawn = scene;
    document.title = `${overview.stages[place.stage]!.name} · ${subject.name} · ${overview.title}`;
    this.#picker.show(scene);

    const [pipeline, aside] = [byId("pipeline"), byId("trail")];
    if (moved("subject")) setChildren(pipeline, pipelineList(scene));
    pipeline.querySelector("[aria-current]")?.removeAttribute("aria-current");
    const current = pipeline.children[place.stage]!;
    current.setAttribute("aria-current", "step");
    current.scrollIntoView({ block: "nearest", inline: "center" });
    aside.hidden = place.value === undefined;
    setChildren(aside, place.value !== undefined && trail(scene, place.value));

    // A click on a value leaves the view where it is.
    const redraws = moved("subject", "stage", "view", "block", "whole", "profile");
    if (redraws) {
      keepingFocus(byId("heading"), (host) => setChildren(host, heading(scene)));
      keepingFocus(byId("view"), (host) => drawView(scene, host));
    }
    highlight(place.value, redraws && place.view !== "graph");
  }

  #onKey(event: KeyboardEvent): void {
    const { key, altKey, ctrlKey, metaKey, shiftKey, target } = event;
    if (altKey || ctrlKey || metaKey || target instanceof HTMLInputElement) return;
    if (key === "/") byId("search").focus();
    else if (key === "Escape") this.#go({ value: undefined });
    else if (Object.hasOwn(DIRECTIONS, key)) this.#step(DIRECTIONS[key]!, shiftKey);
    else return;
    event.preventDefault();
  }

  #step(by: number, changesOnly: boolean): void {
    const subject = this.#drawn?.subject;
    for (let stage = this.#place.stage + by; this.#overview.stages[stage]; stage += by) {
      if (!changesOnly || stage === 0 || (subject && changes(this.#overview, subject, stage)))
        return this.#go({ stage });
    }
  }

  #onClick({ target }: MouseEvent): void {
    const link = (target as Element).closest<HTMLElement>("[data-value], [data-block]");
    const { value, block } = link?.dataset ?? {};
    if (value !== undefined) this.#go({ value });
    else if (block !== undefined) this.#go({ view: "graph", block: Number(block) });
  }
}

function drawView(scene: Scene, host: HTMLElement): void {
  const { view } = scene.place;
  host.scrollTo(0, 0);
  host.dataset.view = view;
  switch (view) {
    case "diff":
      return setChildren(host, diffView(scene));
    case "gcc":
      return setChildren(host, gccView(scene));
    case "graph":
      return drawGraphs(scene, host);
    case "details":
      return setChildren(host, detailsView(scene));
    case "chart":
      setChildren(host, chartView(scene, host.clientWidth));
      return host.querySelector(".current")?.scrollIntoView({ block: "nearest", inline: "center" });
  }
}

/** A button that has the focus and is drawn anew hands it to its successor. */
function keepingFocus(host: HTMLElement, draw: (host: HTMLElement) => void): void {
  const focused = host.querySelector("button:focus")?.textContent;
  draw(host);
  if (focused === undefined) return;
  const buttons = [...host.querySelectorAll("button")];
  buttons.find((each) => each.textContent === focused)?.focus({ preventScroll: true });
}

const highlighting = document.head.appendChild(html("style"));

/** By a style rule, which also holds for the rows that are yet to be drawn. */
function highlight(value: string | undefined, reveal: boolean): void {
  const selector = value && `[data-value="${CSS.escape(value)}"]`;
  highlighting.textContent = selector
    ? `${selector} { background: var(--picked); outline: 1px solid var(--amber) }`
    : "";
  if (selector && reveal) byId("view").querySelector(selector)?.scrollIntoView({ block: "center" });
}

function showFailure(error: unknown): void {
  setChildren(byId("view"), notice(`This part of the report cannot be shown: ${String(error)}`));
  main.ariaBusy = "false";
  console.error(error);
}

function start(overview: Overview): Page | undefined {
  const { title, pipeline, functions } = overview;
  setChildren(byId("title"), html("b", {}, title), " ", html("span", {}, pipeline));
  if (functions.length > 0) return new Page(overview);
  byId("picker").hidden = true;
  setChildren(byId("view"), notice("The program has no function."));
  main.ariaBusy = "false";
  return undefined;
}

unpack<Overview>("overview").then(start).catch(showFailure);
