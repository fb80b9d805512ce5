// The report of png.c must be under 10 MB, and answer within two seconds.
//
//     npx tsx bench/report.ts [PAGE.html]     by default it makes the page, with --gcc-side
//
// "Busy" is the processor time of the page's own thread, which other work on the machine does not
// stretch. The peer is a page with nothing on it.
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gunzipSync } from "node:zlib";
import { packageFile } from "../src/io/package-root.ts";
import type { History, Overview } from "../src/report/data.ts";
import { launch, newTab, settled } from "../test/src/report/browser.ts";
import { midend, output, printTable, scratch } from "./support/measure.ts";

const LIMITS = { bytes: 10e6, seconds: 2 };

const file = process.argv[2] ? resolve(process.argv[2]) : join(scratch, "png.html");
if (!process.argv[2])
  output([...midend, "report", packageFile("bench", "corpus", "png.c"), "--gcc-side", "-o", file]);
const empty = join(scratch, "empty.html");
writeFileSync(empty, '<!doctype html><main aria-busy="false">empty</main>');

// The hardest place is the largest function that any pass leaves, at that pass.
const [overview, ...histories] = [
  ...readFileSync(file, "utf8").matchAll(/id="(?:overview|history-\d+)">([^<]*)/g),
].map(([, packed]) => JSON.parse(gunzipSync(Buffer.from(packed, "base64")).toString())) as [
  Overview,
  ...History[],
];
const peaks = histories.map(({ sizes }) => Math.max(...sizes));
const largest = peaks.indexOf(Math.max(...peaks));
const stage = overview.stages[histories[largest].sizes.indexOf(peaks[largest])].name;
const at = (pass: string, view: string) =>
  `#${new URLSearchParams({ function: overview.functions[largest], pass, view })}`;

const browser = await launch();

/** The least of three runs: of opening the page, or with a `key`, of the answer to it. */
async function cost(path: string, hash: string, key?: string) {
  const samples = [];
  for (let run = 0; run < 3; run++) {
    const { page, faults, visit } = await newTab(browser, path);
    const session = await page.context().newCDPSession(page);
    await session.send("Performance.enable", { timeDomain: "threadTicks" });
    const busy = async () =>
      (await session.send("Performance.getMetrics")).metrics.find(
        ({ name }) => name === "TaskDuration",
      )!.value;
    if (key) await visit(hash);
    const [earlier, started] = [key ? await busy() : 0, performance.now()];
    await (key ? page.keyboard.press(key).then(() => settled(page)) : visit(hash));
    await page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))");
    samples.push({ seconds: (performance.now() - started) / 1000, busy: (await busy()) - earlier });
    if (faults.length > 0) throw new Error(faults.join("\n"));
    await page.close();
  }
  return {
    seconds: Math.min(...samples.map((each) => each.seconds)),
    busy: Math.min(...samples.map((each) => each.busy)),
  };
}

const peer = await cost(empty, "");
const cases = {
  "an empty page": peer,
  "open the report": await cost(file, ""),
  "open the largest function": await cost(file, at(stage, "diff")),
  "open its graph": await cost(file, at(stage, "graph")),
  "open its input and result": await cost(file, at("optimized", "diff")),
  ...(overview.gcc && { "open it beside GCC": await cost(file, at("optimized", "gcc")) }),
  "step to its next change": await cost(file, at(stage, "diff"), "Shift+ArrowDown"),
};
await browser.close();

const { size } = statSync(file);
console.log(
  `${(size / 1e6).toFixed(2)} MB, ${overview.stages.length} stages, ${peaks.length} functions`,
);
console.log(
  `largest: ${overview.functions[largest]}, ${peaks[largest]} statements after ${stage}\n`,
);
printTable(
  ["action", "wall, s", "busy, s", "wall / empty page"],
  Object.entries(cases).map(([name, { seconds, busy }]) => [
    name,
    seconds,
    busy,
    seconds / peer.seconds,
  ]),
);
if (size > LIMITS.bytes || Object.values(cases).some(({ seconds }) => seconds > LIMITS.seconds))
  process.exitCode = 1;
