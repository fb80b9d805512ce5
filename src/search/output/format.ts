/** The results of `compare` and `search`, in each format. */
import { metrics, valueOf, type Comparison, type Metric } from "../compare/compare.ts";
import { geometricMean } from "../compare/statistics.ts";
import type { WarningChange } from "../compare/warnings.ts";
import type { SearchResult } from "../options.ts";
import { effortPlot, ratioPlot } from "./plots.ts";
import { csvTable, html, htmlPage, htmlTable, textTable } from "./tables.ts";
import type { Cell, OutputFormat, Table } from "./tables.ts";

export function formatResult(
  result: Comparison | SearchResult,
  format: OutputFormat = "table",
): string {
  if (format === "json") return `${JSON.stringify(result, undefined, 2)}\n`;
  return "best" in result ? formatSearch(result, format) : formatComparison(result, format);
}

const LABELS: Readonly<Record<Metric, string>> = {
  size: "size",
  steps: "steps",
  ms: "ms",
  textBytes: "text bytes",
  nativeMs: "native ms",
};

const MEAN = "geometric mean";

function formatComparison(result: Comparison, format: Exclude<OutputFormat, "json">): string {
  const { measurements, orderings, baseline, warnings, ablation, pairs } = result;
  const warns = measurements.some((each) => each.warnings);
  const present = metrics.filter((metric) =>
    measurements.some((each) => each[metric] !== undefined),
  );
  const isTime = (metric: Metric): boolean => metric === "ms" || metric === "nativeMs";
  const row = (cells: (metric: Metric) => [Cell, Cell, Cell, Cell]): Cell[] =>
    present.flatMap((metric) => {
      const [value, least, most, ratio] = cells(metric);
      return isTime(metric) ? [value, least, most, ratio] : [value, ratio];
    });
  // A spreadsheet needs each heading to stand alone.
  const heading = row((metric) => {
    const prefix = format === "csv" ? `${LABELS[metric]} ` : "";
    return [LABELS[metric], `${prefix}least`, `${prefix}most`, `${prefix}ratio`];
  }) as string[];
  const tables: Table[] = [
    {
      title: `Ratios are to ${baseline}; times are medians`,
      heading: ["program", "ordering", ...heading, ...(warns ? ["warnings"] : [])],
      rows: [
        ...measurements.map((each) => [
          each.program,
          each.ordering,
          ...row((metric) => {
            const spread = typeof each[metric] === "object" ? each[metric] : undefined;
            return [valueOf(each, metric), spread?.least, spread?.most, each.ratios[metric]];
          }),
          each.warnings,
        ]),
        ...orderings.map(({ name, ratios }) => [
          MEAN,
          name,
          ...row((metric) => [undefined, undefined, undefined, ratios[metric]]),
        ]),
      ],
    },
  ];
  if (warnings?.length) tables.push(warningTable(warnings, baseline));
  if (ablation) {
    tables.push({
      title: "Without each pass, as a ratio to the whole ordering",
      heading: ["ordering", "without", "size", "steps", "problem"],
      rows: ablation.map((each) => [each.ordering, each.pass, each.size, each.steps, each.problem]),
    });
  }
  if (pairs) {
    tables.push({
      title: "Statements that the second pass removes",
      heading: ["first", "second", "alone", "after the first"],
      rows: pairs.map(({ first, second, alone, after }) => [first, second, alone, after]),
    });
  }
  if (format !== "html") return tables.map(format === "csv" ? csvTable : textTable).join("\n");

  const names = orderings.map(({ name }) => name);
  const all = [
    ...measurements,
    ...orderings.map(({ name, ratios }) => ({ program: MEAN, ordering: name, ratios })),
  ];
  const plots = present.map((metric) =>
    ratioPlot(
      `${LABELS[metric]}, as a ratio to ${baseline}`,
      all.flatMap(({ program, ordering, ratios: { [metric]: ratio } }) =>
        ratio ? { label: `${program}: ${ordering}`, ratio, series: names.indexOf(ordering) } : [],
      ),
    ),
  );
  const lists = {
    title: "Orderings",
    heading: ["name", "passes"],
    rows: orderings.map(({ name, passes }) => [name, passes ?? "GCC's own"]),
  };
  return htmlPage("midend compare", [...[lists, ...tables].map(htmlTable), ...plots]);
}

function warningTable(changes: readonly WarningChange[], baseline: string): Table {
  const heading = "program ordering change option place function since message".split(" ");
  const rows = changes.map((each) => [
    each.program,
    each.ordering,
    each.change,
    each.option,
    [each.place ?? "", ...each.inlinedAt].join(", inlined at "),
    each.function,
    each.since ?? "the input",
    each.message,
  ]);
  return { title: `Warnings gained or lost against ${baseline}`, heading, rows };
}

function formatSearch(result: SearchResult, format: Exclude<OutputFormat, "json">): string {
  const { baseline, best, history, evaluated, programs, holdout } = result;
  if (format === "csv") {
    const rows = [...programs, ...(holdout ?? [])].map((each, i) => [
      each.name,
      i < programs.length ? "searched" : "holdout",
      baseline.passes,
      each.baseline,
      best.passes,
      each.best ?? undefined,
    ]);
    const heading = ["program", "set", "baseline", "baseline score", "best", "best score"];
    return csvTable({ title: "", heading, rows });
  }
  const ratio = baseline.score > 0 ? ` (${(best.score / baseline.score).toFixed(3)} of it)` : "";
  const lines = [
    `${result.strategy} search by ${result.objective}: ${evaluated} orderings in ${result.seconds.toFixed(1)} s` +
      (result.failed > 0 ? `, ${result.failed} failed` : "") +
      (result.interrupted ? ", interrupted" : ""),
    `baseline ${baseline.score}: --passes=${baseline.passes}`,
    `best ${best.score}${ratio}: --passes=${best.passes}`,
  ];
  if (result.optimal) lines.push("proved optimal: no ordering from this pool scores lower");
  else if (result.optimalUpTo !== undefined)
    lines.push(`proved optimal among the orderings of up to ${result.optimalUpTo} passes`);
  if (result.checked) lines.push("the best was executed, and behaves as the original does");
  const tables = [
    ...(programs.length > 1 ? [perProgram("Programs", programs)] : []),
    ...(holdout ? [perProgram("Held out", holdout)] : []),
  ];
  const effort = {
    title: "Best score against evaluations",
    heading: ["evaluated", "score"],
    rows: history.map((each) => [each.evaluated, each.score]),
  };
  if (format === "table")
    return [`${lines.join("\n")}\n`, ...[...tables, effort].map(textTable)].join("\n");
  if (result.failures.length > 0) {
    const rows = result.failures.map((each) => [
      each.fault,
      each.message,
      each.command ?? each.passes,
    ]);
    tables.push({ title: "Failures", heading: ["fault", "message", "to repeat it"], rows });
  }
  return htmlPage("midend search", [
    ...lines.map((line) => `<p>${html(line).replaceAll(",", ",<wbr>")}</p>`),
    effortPlot(history, evaluated, baseline.score),
    ...tables.map(htmlTable),
  ]);
}

function perProgram(title: string, programs: SearchResult["programs"]): Table {
  const ratios = programs.map(({ baseline, best }) =>
    best !== null && best > 0 && baseline > 0 ? best / baseline : undefined,
  );
  const rows: Cell[][] = programs.map((each, i) => [
    each.name,
    each.baseline,
    each.best ?? "fails",
    ratios[i],
  ]);
  if (ratios.every((ratio) => ratio !== undefined))
    rows.push([MEAN, undefined, undefined, geometricMean(ratios)]);
  return { title, heading: ["program", "baseline", "best", "ratio"], rows };
}
