/** Columns as a terminal shows them, which is how GCC counts them in its messages. */

const TAB_STOP = 8;
const NO_WIDTH = /[\p{Mn}\p{Me}\u1160-\u11ff\u200b-\u200f\u202a-\u202e\u2060-\u2064\ufeff]/u;
/** Unicode's East Asian wide and full-width characters, and pictures. */
const WIDE =
  /[\u1100-\u115f\u2329\u232a\u2e80-\u303e\u3041-\ua4cf\ua960-\ua97f\uac00-\ud7a3\uf900-\ufaff\ufe10-\ufe19\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{16fe0}-\u{1b2ff}\u{1f200}-\u{1f265}\u{20000}-\u{3fffd}]|(?!\p{RI})\p{Emoji_Presentation}/u;

/** How many columns a character takes, after `used` of them. */
function widthOf(character: string, used: number): number {
  if (character === "\t") return TAB_STOP - (used % TAB_STOP);
  if (character < "\u0300") return 1;
  return NO_WIDTH.test(character) ? 0 : WIDE.test(character) ? 2 : 1;
}

/** The columns that a text takes, from the column after `used`. */
export function displayWidth(text: string, used: number = 0): number {
  let end = used;
  for (const character of text) end += widthOf(character, end);
  return end - used;
}

/** Where the character at `line[column - 1]` shows: after one tab, column 2 is column 9. */
export function displayColumn(line: string, column: number): number {
  if (column === 0) return 0;
  return displayWidth(line.slice(0, column - 1)) + Math.max(column - 1 - line.length, 0) + 1;
}

/** With spaces for its tabs, if it starts after `used` columns. */
export function expandTabs(text: string, used: number): string {
  return text.replace(/([^\t]*)\t/g, (_, before: string) => {
    used += displayWidth(before, used);
    const spaces = widthOf("\t", used);
    used += spaces;
    return before + " ".repeat(spaces);
  });
}
