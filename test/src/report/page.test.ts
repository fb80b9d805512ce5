/** The page, as a reader uses it. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { packageFile } from "../../../src/io/package-root.ts";
import { definePass } from "../../../passes/pass.ts";
import { load, parse } from "../../../src/io/load.ts";
import { htmlReport, type ReportOptions } from "../../../src/report/report.ts";
import { scratchFolder } from "../../support/cli.ts";
import { needs } from "../../support/needs.ts";
import { launch, newTab, settled } from "./browser.ts";

const HOSTILE = "</script><img src=x onerror=alert(1)><!-- $& $'";
const SOURCE = `extern int puts (const char *);

int __GIMPLE (ssa) pick (int x)
{
  int a;
  __BB(2):
  a_2 = x_1(D) + 1;
  a_3 = x_1(D) * 7; /* unused */
  a_4 = a_2;
  if (x_1(D) > 0) goto __BB3; else goto __BB4;
  __BB(3):
  puts ("${HOSTILE}");
  goto __BB4;
  __BB(4):
  return a_4;
}

int __GIMPLE (ssa) other_one (int y)
{
  int b;
  __BB(2):
  b_2 = y_1(D) * 3;
  return y_1(D);
}
`;

/** A chain of blocks, each with a side exit, and one dead statement far down. */
function chain(length: number, dead: number) {
  const blocks = Array.from({ length }, (_, i) => {
    const b = 2 + 2 * i;
    return `__BB(${b}): ${i === dead ? "v_2 = x_1(D) * 5;" : ""}
      if (x_1(D) == ${i}) goto __BB${b + 1}; else goto __BB${b + 2};
      __BB(${b + 1}): return ${i};`;
  });
  return `int __GIMPLE (ssa) f (int x) { int v; ${blocks.join("\n")} __BB(${2 + 2 * length}): return -1; }`;
}

describe.runIf(needs("chromium"))("in Chromium", () => {
  let browser;
  beforeAll(async () => void (browser = await launch()));
  afterAll(() => browser?.close());

  async function show(contents: string, hash = "", options = {}) {
    const file = join(scratchFolder(), "report.html");
    writeFileSync(file, contents);
    const { page, faults, visit } = await newTab(browser, file, options);
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await visit(hash);
    return {
      page,
      texts: async (selector: string) =>
        (await page.locator(selector).allTextContents()).map((text) => text.trim()),
      press: async (key: string) => (await page.keyboard.press(key), settled(page)),
      click: async (selector: string) => (
        await page.locator(selector).first().click(),
        settled(page)
      ),
    };
  }

  const reportOn = (source: string, options: ReportOptions = {}) =>
    htmlReport(parse(source, { file: "t.gimple" }), {
      passes: "tailr,dce,tailc,copyprop",
      disable: ["tailc"],
      sources: { "t.gimple": source },
      ...options,
    });
  const CURRENT = "#pipeline [aria-current] b";

  it("dims idle passes with the reason, steps by arrow keys, and keeps the place", async () => {
    const { page, texts, press } = await show(
      reportOn(SOURCE, { disable: ["tailc", "tailr=pick"] }),
    );
    expect(await texts(".stage b")).toEqual([
      "ssa",
      "tailr",
      "dce",
      "tailc",
      "copyprop",
      "optimized",
    ]);
    expect(await texts(".stage.dim small")).toEqual([
      "skipped: -fdisable-tree-tailr=pick",
      "skipped: -fdisable-tree-tailc",
    ]);
    expect(await texts(CURRENT)).toEqual(["dce"]);
    await press("ArrowDown");
    expect(await texts(CURRENT)).toEqual(["tailc"]);
    await press("ArrowLeft");
    await press("Shift+ArrowRight");
    expect(page.url()).toContain("#pass=copyprop&function=pick");
    await page.reload();
    await settled(page);
    expect(await texts(CURRENT)).toEqual(["copyprop"]);
  });

  it("marks changed lines and words, with the source beside them", async () => {
    const { texts, click } = await show(reportOn(SOURCE));
    expect(await texts(".row .changed")).toEqual(["a_3 = x_1(D) * 7;"]);
    expect(await texts(".differs .source")).toEqual(["8a_3 = x_1(D) * 7; /* unused */"]);
    await click("[data-stage=copyprop]");
    expect(await texts(".left.changed")).toEqual(["a_4 = a_2;", "return a_4;"]);
    expect(await texts(".right.changed")).toEqual(["return a_2;"]);
    expect(await texts(".row mark")).toEqual(["a_4", "a_2"]);
  });

  it("lays out the graph from the top down, and marks the changed block", async () => {
    const { page, texts, click } = await show(reportOn(SOURCE));
    await click("role=tab[name='Graph']");
    expect(await texts(".after .node.changed .label")).toEqual(["<bb 2>"]);
    expect(await texts(".before .node .changed")).toEqual(["a_3 = x_1(D) * 7;"]);
    expect(await texts(".after .edge")).toEqual(["true", "false", ""]);
    const nodes = await page.locator(".after .node").all();
    const [top, middle, bottom] = await Promise.all(nodes.map((node) => node.boundingBox()));
    expect(middle.y).toBeGreaterThan(top.y + top.height);
    expect(bottom.y).toBeGreaterThan(middle.y + middle.height);
    await page.goBack();
    await page.locator(".listing").waitFor();
  });

  it("searches the functions", async () => {
    const { page, texts, press } = await show(reportOn(SOURCE));
    await press("/");
    expect(await texts("role=option >> span")).toEqual(["pick", "other_one"]);
    await page.keyboard.type("ONE");
    expect(await texts("role=option >> span")).toEqual(["other_one"]);
    await press("Enter");
    expect(await texts(".row .changed")).toEqual(["int b;", "b_2 = y_1(D) * 3;"]);
    expect(await texts(".stage.dim small")).toEqual([
      "no change",
      "skipped: -fdisable-tree-tailc",
      "no change here",
    ]);
    await press("/");
    await page.keyboard.type("(");
    expect(await texts("#matches li")).toEqual(["No function matches"]);
  });

  it("follows a value through all passes", async () => {
    const { page, texts, click, press } = await show(reportOn(SOURCE));
    await click("[data-value=a_2]");
    expect(await texts(".mention.here")).toEqual([
      "def bb 2a_2 = x_1(D) + 1;",
      "use bb 2a_4 = a_2;",
    ]);
    expect(await texts("#trail li b")).toEqual(["ssa", "copyprop"]);
    await click("#trail li:last-child button");
    expect(await texts("#trail [aria-current] .removed code")).toEqual(["a_4 = a_2;"]);
    expect(await texts("#trail [aria-current] .added code")).toEqual(["return a_2;"]);
    await press("Escape");
    expect(await page.locator("#trail").isVisible()).toBe(false);
  });

  it("shows each pass's details, counters and warnings, and all users' text as text", async () => {
    const talker = definePass({
      name: "talker",
      summary: HOSTILE,
      run(fn, { dump, count, report }) {
        dump.detail`${HOSTILE} in ${fn.name}`;
        count(HOSTILE, fn.name.length);
        if (fn.name === "pick") report({ severity: "warning", message: HOSTILE });
      },
    });
    const contents = reportOn(SOURCE, { passes: ["dce", talker], disable: [], title: HOSTILE });
    const { page, texts, click } = await show(contents);
    expect(await texts(".right .string")).toEqual([`"${HOSTILE.replace("'", "\\'")}"`]);
    expect(await texts(".source")).toContain(`12puts ("${HOSTILE}");`);
    expect(await texts(".messages pre")).toEqual([]);
    await click(".stage:has(.badge)");
    await click("role=tab[name='Details']");
    expect(await texts(".messages .warning")).toEqual([`midend: warning: ${HOSTILE}`]);
    expect(await texts(".details td")).toEqual([HOSTILE, "4", "13"]);
    expect(await texts(".details pre")).toEqual([`${HOSTILE} in pick`]);
    expect(await page.title()).toBe(`talker · pick · ${HOSTILE}`);
    expect(await page.locator("img").count()).toBe(0);
  });

  it("charts size and time, and fits a narrow, dark window", async () => {
    const narrow = { viewport: { width: 380, height: 800 }, colorScheme: "dark" };
    const { page, texts, click } = await show(
      reportOn(SOURCE),
      "#view=chart&pass=nonsense",
      narrow,
    );
    expect(await texts(".caption")).toEqual([
      "Statements in the program: 8 → 5",
      "Statements in pick: 6 → 4",
      expect.stringMatching(/^Time: [\d.]+ m?s in all$/),
    ]);
    await click(".column[data-stage=copyprop]");
    expect(await texts(CURRENT)).toEqual(["copyprop"]);
    await click("role=tab[name='Diff']");
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(380);
  });

  it("folds a long function, and draws only the neighbourhood of its change", async () => {
    const { page, texts, click } = await show(
      reportOn(chain(1000, 700), { passes: "dce", disable: [] }),
    );
    expect(await texts(".row .changed")).toEqual(["int v;", "v_2 = x_1(D) * 5;"]);
    expect(await page.locator(".row").count()).toBeLessThan(20);
    await click(".fold:last-child");
    const drawn = await page.locator(".row").count();
    expect(drawn).toBeGreaterThan(100);
    await page.locator(".more").evaluate((more) => more.scrollIntoView());
    await page.locator(".row").nth(drawn).waitFor();
    await click("role=tab[name='Graph']");
    expect(await texts(".after .node.changed h3 .label")).toEqual(["<bb 1402>"]);
    expect(await page.locator(".after .node").count()).toBe(24);
    const [beyond] = await texts(".after .links .label");
    await click(".after .links .label");
    expect(await texts(".after .node.chosen h3 .label")).toEqual([beyond]);
  });

  it("names the rounds of a repeat apart, and opens at a pass that fails", async () => {
    const broken = definePass({
      name: "broken",
      summary: "fail",
      run() {
        throw new Error("out of ideas");
      },
    });
    const options = { passes: [{ repeat: ["dce"] }, broken], disable: [] };
    expect(() => reportOn(SOURCE, options)).toThrow("out of ideas");
    const { texts } = await show(reportOn(SOURCE, { ...options, onFailure: () => {} }));
    expect(await texts(".stage b")).toEqual(["ssa", "dce", "dce.2", "broken"]);
    expect(await texts(".messages .error")).toEqual([expect.stringContaining("out of ideas")]);
  });

  it("cuts a very long line until it is asked for", async () => {
    const long = "x".repeat(2000);
    const { texts, click } = await show(reportOn(SOURCE.replace(HOSTILE, () => long)));
    expect(await texts(".right .string")).toEqual([]);
    await click(".right .rest");
    expect(await texts(".right .string")).toEqual([`"${long}"`]);
  });

  it("says so when there is no function", async () => {
    const { texts } = await show(reportOn("int x;"));
    expect(await texts(".notice")).toEqual(["The program has no function."]);
  });

  it.runIf(needs("gcc-plugin"))("puts GCC's dump of the same pass beside ours", async () => {
    const files = [packageFile("examples", "tour.c")];
    const contents = htmlReport(load(files), { gccSide: { files }, disable: ["tailr"] });
    const { texts, click } = await show(contents, "#function=factorial&pass=ssa");
    expect(await texts(".notice")).toEqual([expect.stringContaining("No statement differs")]);
    await click("[data-stage=tailr1]");
    expect((await texts(".titles div"))[1]).toMatch(/^GCC [\d.]+ -O2, \d+t\.tailr1$/);
    expect((await texts(".left.changed")).join()).toContain("factorial (");
    expect((await texts(".right.changed")).join()).toContain("mult_acc");
    await click("[data-stage=fold]");
    expect((await texts(".notice"))[0]).toContain("GCC has no dump of fold");
  });
});
