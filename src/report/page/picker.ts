/** The box that names the function, and searches for another. */
import { byId, html, setChildren } from "./dom.ts";
import type { Scene } from "./model.ts";

const MOST_SHOWN = 200;

export class Picker {
  readonly #input = byId("search") as HTMLInputElement;
  readonly #list = byId("matches");
  #scene: Scene | undefined;
  #matches: number[] = [];
  #active = 0;

  constructor() {
    this.#input.addEventListener("focus", () => {
      this.#input.value = "";
      this.#search();
    });
    this.#input.addEventListener("input", () => this.#search());
    this.#input.addEventListener("blur", () => this.#close());
    this.#input.addEventListener("keydown", (event) => this.#onKey(event));
    // The box would lose the focus, and the list close, before the click arrived.
    this.#list.addEventListener("mousedown", (event) => event.preventDefault());
  }

  show(scene: Scene): void {
    this.#scene = scene;
    this.#input.placeholder = `Search ${scene.overview.functions.length} functions`;
    if (document.activeElement !== this.#input) this.#close();
  }

  /** Those that start with the words come first, and among equals those that this pass changed. */
  #search(): void {
    if (!this.#scene) return;
    const { functions, stages } = this.#scene.overview;
    const stage = stages[this.#scene.place.stage]!;
    const changed = new Set(stage.changed);
    const query = this.#input.value.trim().toLowerCase();
    const words = query.split(/\s+/);
    const names = functions.map((name) => name.toLowerCase());
    const rank = (index: number): number =>
      (names[index] === query ? 0 : names[index]!.startsWith(query) ? 2 : 4) +
      (changed.has(index) ? 0 : 1);
    const all = [...names.keys()].filter((i) => words.every((word) => names[i]!.includes(word)));
    this.#matches = all.toSorted((a, b) => rank(a) - rank(b)).slice(0, MOST_SHOWN);
    const options = this.#matches.map((index) => {
      const option = html(
        "li",
        { role: "option", id: `match-${index}` },
        html("span", {}, functions[index]),
        changed.has(index) && html("small", {}, "changed"),
      );
      option.addEventListener("click", () => this.#choose(index));
      return option;
    });
    const more = all.length - options.length;
    const remark = all.length === 0 ? "No function matches" : more > 0 && `and ${more} more`;
    setChildren(this.#list, options, remark && html("li", { class: "remark" }, remark));
    this.#setOpen(true);
    this.#activate(0);
  }

  #onKey(event: KeyboardEvent): void {
    const chosen = this.#matches[this.#active];
    if (event.key === "ArrowDown") this.#activate(this.#active + 1);
    else if (event.key === "ArrowUp") this.#activate(this.#active - 1);
    else if (event.key === "Enter" && chosen !== undefined) this.#choose(chosen);
    else if (event.key === "Escape") byId("view").focus();
    else return;
    event.preventDefault();
  }

  #activate(position: number): void {
    if (this.#matches[position] === undefined && position !== 0) return;
    this.#list.children[this.#active]?.removeAttribute("aria-selected");
    this.#active = position;
    const option = this.#list.querySelectorAll("[role=option]")[position];
    option?.setAttribute("aria-selected", "true");
    option?.scrollIntoView({ block: "nearest" });
    this.#input.setAttribute("aria-activedescendant", option?.id ?? "");
  }

  #choose(subject: number): void {
    byId("view").focus();
    this.#scene!.go({ subject });
  }

  #close(): void {
    this.#input.value = this.#scene?.subject.name ?? "";
    this.#setOpen(false);
  }

  #setOpen(isOpen: boolean): void {
    this.#list.hidden = !isOpen;
    this.#input.setAttribute("aria-expanded", String(isOpen));
  }
}
