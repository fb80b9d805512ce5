/** Building elements. Strings become text nodes, so no text is ever read as markup. */

export type Child = Node | string | false | undefined | readonly Child[];
type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

export function html(tag: string, attributes: Attributes = {}, ...children: Child[]): HTMLElement {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(attributes: Attributes, act: () => void, ...children: Child[]): HTMLElement {
  const element = html("button", { type: "button", ...attributes }, children);
  element.addEventListener("click", act);
  return element;
}

export function byId(id: string): HTMLElement {
  return document.getElementById(id)!;
}

export function setChildren(element: Element, ...children: Child[]): void {
  element.replaceChildren();
  append(element, children);
}

export function notice(...children: Child[]): HTMLElement {
  return html("p", { class: "notice" }, children);
}

export function count(number: number, noun: string): string {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

export function signed(number: number): string {
  return number === 0 ? "±0" : `${number < 0 ? "−" : "+"}${Math.abs(number).toLocaleString("en")}`;
}

export function duration(ms: number): string {
  return ms >= 1000 ? `${(ms / 1000).toFixed(1)} s` : `${ms.toFixed(ms < 10 ? 1 : 0)} ms`;
}

function fill<T extends Element>(element: T, attributes: Attributes, children: Child): T {
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined && value !== false) element.setAttribute(name, String(value));
  append(element, children);
  return element;
}

function append(element: Element, child: Child): void {
  if (typeof child === "string" || child instanceof Node) element.append(child);
  else if (child) for (const each of child) append(element, each);
}
