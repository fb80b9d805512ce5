// How far our warnings agree with GCC's, on line and option.
//
//     npx tsx bench/warnings.ts      the cases of test/passes/warnings, then the corpus with -Wall
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { packageFile } from "../src/io/package-root.ts";
import { load, optimize } from "../src/index.ts";
import { unoptimizedWarnings } from "../passes/pipeline.ts";
import { corpus } from "./support/measure.ts";

const OURS =
  /^(alloc|array-bounds|format-(overflow|truncation)|free-nonheap|(maybe-)?uninit|mismatched-dealloc|restrict|stringop-over|use-after-free)/;

/** Each as `FILE:LINE OPTION`. */
function warningsOf(file: string, flags: string[]): Record<"ours" | "theirs", Set<string>> {
  const passes = flags.includes("-O0") ? unoptimizedWarnings : undefined;
  const warnings = flags.filter((flag) => flag.startsWith("-W"));
  const ours = optimize(load(file), { passes, warnings, history: false }).diagnostics.map(
    ({ location, option }) =>
      `${basename(location?.file ?? "")}:${location?.line} ${option?.replace(/^-W|=$/g, "")}`,
  );
  const { stderr } = spawnSync("gcc", [...flags, "-S", "-o", "/dev/null", file], {
    encoding: "utf8",
  });
  const theirs = [...stderr.matchAll(/^(.+?):(\d+):\d+: .*\[-W(?:error=)?([\w-]+)=?\]$/gm)]
    .filter((match) => OURS.test(match[3]!))
    .map(([, name, line, option]) => `${basename(name!)}:${line} ${option}`);
  return { ours: new Set(ours), theirs: new Set(theirs) };
}

const folder = packageFile("test", "passes", "warnings");
let [cases, quiet, agreed] = [0, 0, 0];
for (const name of readdirSync(folder).filter((each) => each.endsWith(".c"))) {
  const text = readFileSync(`${folder}/${name}`, "utf8");
  const both = warningsOf(`${folder}/${name}`, /dg-options "(.*?)"/.exec(text)![1]!.split(" "));
  for (const [index, line] of text.split("\n").entries()) {
    const place = `${name}:${index + 1} `;
    const [ours, theirs] = [both.ours, both.theirs].map((all) =>
      [...all]
        .flatMap((each) => (each.startsWith(place) ? each.slice(place.length) : []))
        .sort()
        .join(),
    );
    if (!/dg-(warning|error|bogus)/.test(line) && !ours && !theirs) continue;
    cases++;
    if (line.includes("dg-bogus")) quiet++;
    if (ours === theirs) agreed++;
    else console.log(`${place}midend: ${ours || "quiet"}; GCC: ${theirs || "quiet"}`);
  }
}
const share = ((100 * agreed) / cases).toFixed(1);
console.log(`${agreed} of ${cases} cases agree (${share}%); ${quiet} of the cases must be quiet`);

for (const file of corpus) {
  const { ours, theirs } = warningsOf(file, ["-O2", "-Wall"]);
  const extra = [...ours].filter((each) => !theirs.has(each));
  console.log(`${basename(file)}: midend ${ours.size}, GCC ${theirs.size}`, ...extra);
  if (extra.length > 0) process.exitCode = 1;
}
