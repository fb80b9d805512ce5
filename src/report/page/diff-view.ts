/** Two listings side by side: before and after a pass, or ours and GCC's. */
import type { Line, SourceLine } from "../data.ts";
import { align } from "./align.ts";
import { code } from "./code.ts";
import { button, count, html, notice, type Child } from "./dom.ts";
import { changes, linesAt, stageBefore, type Scene } from "./model.ts";
import { mentions, withoutNumbering, withoutProfile } from "./tokens.ts";

export function diffView(scene: Scene): Child {
  const { overview, subject, place } = scene;
  const earlier = stageBefore(overview, place.stage);
  const [before, after] = [linesAt(subject.ours, earlier), linesAt(subject.ours, place.stage)];
  if (before.length + after.length === 0) return absence(scene);
  const { name, kind } = overview.stages[place.stage]!;
  if (!changes(overview, subject, place.stage)) {
    const rows = partsOf(shown(after, place.profile)).flatMap((lines, part) =>
      lines.map((line) => ({ left: line, right: line, differs: false, isDeclaration: part === 1 })),
    );
    const title = kind === "input" ? "Input" : kind === "failure" ? `Before ${name}` : "Unchanged";
    return table(scene, rows, { titles: [title] });
  }
  let rows = compare(before, after, place.profile);
  let remark = after.length === 0 ? "The function is removed here." : undefined;
  if (!rows.some((row) => row.differs)) {
    rows = compare(before, after, true);
    remark = rows.some((row) => row.differs)
      ? "Only the profile changed."
      : "Only source positions or edges that the dump does not show changed.";
  }
  const titles = kind === "result" ? ["Input", "Result"] : [`Before ${name}`, `After ${name}`];
  return [remark && notice(remark), table(scene, rows, { titles })];
}

export function gccView(scene: Scene): Child {
  const { overview, subject, place } = scene;
  const { name, gccDump } = overview.stages[place.stage]!;
  const [ours, theirs] = [linesAt(subject.ours, place.stage), linesAt(subject.gcc, place.stage)];
  if (theirs.length === 0) {
    const reason = gccDump
      ? `GCC's dump ${gccDump} has no body of ${subject.name}.`
      : `GCC has no dump of ${name} with these flags.`;
    return [notice(reason, " This is midend's side alone."), diffView(scene)];
  }
  const rows = compare(ours, theirs, place.profile, withoutNumbering);
  const agree = !rows.some((row) => row.differs && !row.isDeclaration);
  return [
    agree && notice("No statement differs, if the numbers of names and blocks are left out."),
    table(scene, rows, { titles: [`midend, ${name}`, `${overview.gcc}, ${gccDump}`], isGcc: true }),
  ];
}

export function absence({ subject, place }: Scene): Child {
  const existed = subject.ours.at.slice(0, place.stage).some((version) => version >= 0);
  return notice(`${subject.name} ${existed ? "was removed earlier" : "does not exist yet"}.`);
}

interface Row {
  readonly left?: Line | undefined;
  readonly right?: Line | undefined;
  readonly differs: boolean;
  readonly isDeclaration?: boolean;
}

function compare(
  left: readonly Line[],
  right: readonly Line[],
  profile: boolean,
  essence: (text: string) => string = String,
): Row[] {
  // The heads are compared apart, so that no declaration stands beside a statement.
  const [leftParts, rightParts] = [left, right].map((lines) => partsOf(shown(lines, profile)));
  return leftParts!.flatMap((a, part) => {
    const b = rightParts![part]!;
    const [keysA, keysB] = [a, b].map((lines) => lines.map(({ text }) => essence(text)));
    return align(keysA!, keysB!).map(([i, j]) => ({
      left: a[i],
      right: b[j],
      differs: keysA![i] !== keysB![j],
      isDeclaration: part === 1,
    }));
  });
}

/** The signature, the declarations and the blocks. */
function partsOf(lines: readonly Line[]): Line[][] {
  const declarations = lines.findIndex(({ text }) => text === "{") + 1;
  const blocks = Math.max(
    lines.findIndex(({ block }) => block !== undefined),
    declarations,
  );
  return [lines.slice(0, declarations), lines.slice(declarations, blocks), lines.slice(blocks)];
}

function shown(lines: readonly Line[], profile: boolean): readonly Line[] {
  return profile ? lines : lines.map((line) => ({ ...line, text: withoutProfile(line.text) }));
}

interface Columns {
  readonly titles: readonly string[];
  readonly isGcc?: boolean;
}

/** A row, or rows that are folded away. */
type Item = Row | Row[];

const CONTEXT = 3;
/** A function of no more rows is shown whole. */
const SHORT = 60;
/** Rows are added in batches, as the reader scrolls. */
const BATCH = 150;

function table(scene: Scene, rows: readonly Row[], columns: Columns): HTMLElement {
  const { value, whole } = scene.place;
  const hasValue = (row: Row): boolean =>
    value !== undefined &&
    !row.isDeclaration &&
    [row.left, !columns.isGcc && row.right].some((line) => line && mentions(line.text, value));
  const items = whole ? rows : fold(rows, (row) => row.differs || hasValue(row));
  const sides = columns.titles.length === 1 ? "single" : columns.isGcc ? "pair rivals" : "pair";
  const titles = [...columns.titles, "Source"].map((title) => html("div", {}, title));
  const element = html(
    "div",
    { class: `listing ${sides}` },
    html("div", { class: "titles" }, titles),
  );

  const draw = (list: readonly Item[], from: number, to: number): DocumentFragment => {
    const fragment = document.createDocumentFragment();
    let source: number | undefined;
    for (const item of list.slice(from, to)) {
      if (Array.isArray(item)) {
        const control = button({ class: "fold" }, () => control.replaceWith(draw(item, 0, BATCH)));
        control.append(describeFold(item));
        fragment.append(control);
        source = undefined;
      } else {
        const own = item.right?.source ?? item.left?.source;
        fragment.append(drawRow(scene, item, columns, own === source ? undefined : own));
        source = own ?? source;
      }
    }
    if (to < list.length) fragment.append(whenNear(() => draw(list, to, to + BATCH)));
    return fragment;
  };
  const wanted = items.findIndex((item) => !Array.isArray(item) && hasValue(item));
  // Far down, the rows above the value are folded, since drawing them all would take seconds.
  const start = wanted > 2 * BATCH ? wanted - CONTEXT : 0;
  const list = start > 0 ? [items.slice(0, start).flat(), ...items.slice(start)] : items;
  element.append(draw(list, 0, Math.max(wanted - start, 0) + BATCH));
  return element;
}

/** Folds the declarations, and in a long function all that is far from what `matters`. */
function fold(rows: readonly Row[], matters: (row: Row) => boolean): Item[] {
  const marks = rows.map((row) => !row.isDeclaration && matters(row));
  const keepsAll = rows.length <= SHORT || !marks.includes(true);
  const head = rows.findIndex((row) => (row.right ?? row.left)!.text === "{");
  const items: Item[] = [];
  rows.forEach((row, i) => {
    const isNear = marks.slice(Math.max(i - CONTEXT, 0), i + CONTEXT + 1).includes(true);
    const last = items.at(-1);
    if (!row.isDeclaration && (keepsAll || isNear || i <= head)) items.push(row);
    else if (Array.isArray(last) && last[0]!.isDeclaration === row.isDeclaration) last.push(row);
    else items.push([row]);
  });
  return items.flatMap((item): Item[] => (Array.isArray(item) && item.length < 3 ? item : [item]));
}

function describeFold(rows: readonly Row[]): string {
  const changed = rows.filter((row) => row.differs).length;
  const noun = rows.every((row) => row.isDeclaration) ? "declaration" : "line";
  const heading = rows.findLast((row) => row.left?.block !== undefined)?.left;
  return [
    `⋯ ${count(rows.length, noun)}`,
    changed > 0 && `${changed} of them different`,
    heading && `into <bb ${heading.block}>`,
  ]
    .filter(Boolean)
    .join(", ");
}

function whenNear(draw: () => Node): HTMLElement {
  const element = html("div", { class: "more" }, "⋯");
  const observer = new IntersectionObserver((entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    observer.disconnect();
    element.replaceWith(draw());
  });
  observer.observe(element);
  return element;
}

function drawRow(scene: Scene, row: Row, columns: Columns, source: number | undefined): Node {
  const { left, right, differs } = row;
  const { values, sources } = scene.subject;
  const essence = columns.isGcc ? withoutNumbering : undefined;
  const cell = (line: Line | undefined, other: Line | undefined, side: string): HTMLElement => {
    if (!line) return html("div", { class: `${side} empty` });
    const options = {
      values: columns.isGcc && side === "right" ? undefined : values,
      other: differs && other && isAlike(line, other, columns) ? other.text : undefined,
      essence,
    };
    return html("div", { class: differs ? `${side} changed` : side }, code(line.text, options));
  };
  const { block, text } = (right ?? left)!;
  // Attributes can fill a screen, and matter only where the pass changed them.
  const isClipped = text.startsWith("__attribute__") && (columns.isGcc || !differs);
  const kind =
    block !== undefined ? " starts-block" : isClipped && !scene.place.whole ? " clipped" : "";
  return html(
    "div",
    { class: `row${differs ? " differs" : ""}${kind}` },
    columns.titles.length > 1 && cell(left, right, "left"),
    cell(right, left, "right"),
    sourceCell(source === undefined ? undefined : sources[source]),
  );
}

/** Marking the words of two unrelated lines would only speckle them. */
function isAlike(a: Line, b: Line, { isGcc }: Columns): boolean {
  const [first, second] = [a, b].map(
    ({ text }) => /[^\s#]+/.exec(isGcc ? withoutNumbering(text) : text)?.[0],
  );
  return first === second;
}

function sourceCell(source: SourceLine | undefined): HTMLElement {
  if (!source) return html("div", { class: "source" });
  const { file, line, text } = source;
  return html(
    "div",
    { class: "source", title: `${file}:${line}\n${text ?? ""}` },
    html("span", { class: "line-number" }, String(line)),
    text ?? file,
  );
}
