/** Tells a GCC dump from C and from `.gimple`. */
import { withoutColours, withoutMargins } from "./pasted.ts";

const CLASSIC =
  /^[^\S\n]*(?:;;\sFunction\s\S+\s\(|<bb\s\d+>[^\n]*:[^\S\n]*$|;;\s+basic\sblock\s\d)/m;
const GIMPLE_FUNCTION = /__GIMPLE\s\(ssa[^\n]*\n[^\n]*\)[^\S\n]*\n[^\S\n]*\{[^\S\n]*\n/;
/** A declaration, directive or comment outside functions. GCC prints none. */
const SOURCE_LINE =
  /^(?:(?:typedef|extern|static|struct|union|enum|const|volatile|void|char|short|int|long|signed|unsigned|float|double|_[A-Z_]\w+)\s[^\n=]*(?:=[^\n]*)?;|#[a-z]|\/[*/])/m;
/** GCC leaves empty lines around a function's closing brace, and its passes have their say. */
const GCC_AT_WORK =
  /\n[^\S\n]*\n[^\S\n]*\}(?:[^\S\n]*\n){3}|^[^\S\n]*(?:;;\s|Removing basic block|No longer having)/m;

/**
 * A `-gimple` dump differs from a file for `gcc -fgimple` only in what it lacks, so it counts as a
 * dump if it declares nothing, and is laid out as GCC does it or has been pasted.
 */
export function looksLikeDump(pasted: string): boolean {
  const { text } = withoutMargins(withoutColours(pasted));
  const classic = CLASSIC.exec(text);
  if (classic && !isInComment(text, classic.index)) return true;
  if (!GIMPLE_FUNCTION.test(text) || SOURCE_LINE.test(text)) return false;
  return text !== pasted || GCC_AT_WORK.test(text);
}

/** Tests written in C often quote the dump that they expect. */
function isInComment(text: string, at: number): boolean {
  const open = text.lastIndexOf("/*", at);
  return open >= 0 && text.indexOf("*/", open + 2) > at;
}
