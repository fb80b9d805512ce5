/** Says why a scan failed, with the lines of the dump that tell most. */

const MOST_LINES = 5;
const WIDEST = 160;

/** The lines that match, or if none does, those that share most text with the pattern. */
export function explainScan(
  expression: RegExp,
  text: string,
  where: string,
  found: number,
): string {
  const lines = text.split("\n");
  const chosen = found > 0 ? matchingLines(expression, text) : nearestLines(expression, lines);
  const shown = chosen
    .slice(0, found > 0 ? 2 * MOST_LINES : MOST_LINES)
    .sort((a, b) => a - b)
    .map((index) => `${String(index + 1).padStart(5)} | ${lines[index]!.slice(0, WIDEST)}`);
  if (found === 0) {
    const heading = `not found in ${where}${shown.length > 0 ? "; the nearest lines are" : ""}`;
    return [heading, ...shown].join("\n");
  }
  const hasGroups = found !== text.match(expression)?.length;
  const times = `${found} time${found === 1 ? "" : "s"}${hasGroups ? ", counting each group" : ""}`;
  const rest =
    chosen.length > shown.length ? [`... and ${chosen.length - shown.length} more lines`] : [];
  return [`found ${times} in ${where}`, ...shown, ...rest].join("\n");
}

function matchingLines(expression: RegExp, text: string): number[] {
  const indexes = new Set<number>();
  let [line, read] = [0, 0];
  for (const match of text.matchAll(expression)) {
    const start = match.index + Math.max(match[0].search(/[^\n]/), 0);
    for (; read < start; read++) if (text[read] === "\n") line++;
    indexes.add(line);
  }
  return [...indexes];
}

/** Best first, by the pairs of characters shared with the pattern's literal parts. */
function nearestLines({ source }: RegExp, lines: readonly string[]): number[] {
  const literal = source.replace(
    /\\(\W)|\\\w|\[(?:\\.|[^\]])*\]|\(\?<?[:=!]|\{[\d,]+\}|[.*+?()|^$]/g,
    (_, escaped?: string) => escaped ?? "\n",
  );
  const wanted = pairsOf(literal);
  const scores = lines.map((line, index) => {
    const pairs = pairsOf(line.trim());
    const shared = [...wanted].filter((pair) => pairs.has(pair)).length;
    return {
      index,
      score: line.startsWith(";; Function") ? 0 : shared / (wanted.size + pairs.size / 8),
    };
  });
  const near = scores.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score);
  return near.filter(({ score }) => score >= near[0]!.score / 2).map(({ index }) => index);
}

function pairsOf(text: string): Set<string> {
  return new Set(Array.from(text.matchAll(/(?=(..))/g), ([, pair]) => pair!));
}
