import { findGcc, runTool } from "./toolchain.ts";

/** The files that C files include, as far as the preprocessor gets. It writes nothing. */
export function includedFiles(
  files: readonly string[],
  { gcc, flags }: { gcc: string | undefined; flags: readonly string[] },
): string[] {
  if (files.length === 0) return [];
  const paths = files.map((file) => (/^[-@]/.test(file) ? `./${file}` : file));
  const { stdout } = runTool(findGcc(gcc), [...flags, "-M", "-MG", "-MT", "x", ...paths]);
  // Make's syntax: a backslash escapes a space or `#`, and `$` is doubled.
  const words = (stdout ?? "").replaceAll("\\\n", " ").match(/(?:\\[ #]|\S)+/g) ?? [];
  return words
    .filter((word) => word !== "x:")
    .map((word) => word.replace(/\\([ #])|\$(\$)/g, "$1$2"));
}
