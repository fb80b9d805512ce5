import { describe, expect, it } from "vitest";
import { parseGimple } from "../../../ir/text/gimple/read/index.ts";
import { printGimple } from "../../../ir/text/gimple/print/index.ts";
import { decodeSource, Source } from "../../../ir/text/source.ts";

const clean = `/* café */\nchar s[] = "a b";\nint __GIMPLE f (int a)\n{\n  # DEBUG a => 1\n  return a;\n}\n`;
const read = (bytes) => printGimple(parseGimple(decodeSource(bytes)));
const outsideString = (space) => clean.replace(/"a b"| /g, (text) => (text === " " ? space : text));

describe("decodeSource", () => {
  it.each([
    ["a byte-order mark", Buffer.from(`\ufeff${clean}`)],
    ["CRLF", Buffer.from(clean.replaceAll("\n", "\r\n"))],
    ["CR", Buffer.from(clean.replaceAll("\n", "\r"))],
    ["UTF-16LE", Buffer.from(`\ufeff${clean}`, "utf16le")],
    ["UTF-16BE", Buffer.from(`\ufeff${clean}`, "utf16le").swap16()],
    ["UTF-16LE with no mark", Buffer.from(clean, "utf16le")],
    ["UTF-16BE with no mark", Buffer.from(clean, "utf16le").swap16()],
    ["Latin-1", Buffer.from(clean, "latin1")],
    ["tabs", Buffer.from(outsideString("\t"))],
    ["non-breaking spaces", Buffer.from(outsideString("\xa0"))],
    ["Latin-1 non-breaking spaces", Buffer.from(outsideString("\xa0"), "latin1")],
  ])("reads %s as the clean file", (_, bytes) => {
    expect(read(bytes)).toBe(read(Buffer.from(clean)));
  });

  it("keeps UTF-8 strings beside a Latin-1 comment, and their non-breaking spaces", () => {
    const bytes = Buffer.concat([
      Buffer.from("// é\n", "latin1"),
      Buffer.from('char s[] = "é\xa0";'),
    ]);
    expect(read(bytes)).toContain(String.raw`s[5] = "\303\251\302\240"`);
  });
});

it("finds lines in any order", () => {
  const source = new Source("ab\n\ncd\ne", "f");
  const places = [7, 0, 3, 5, 2].map((offset) => source.locate(offset));
  expect(places.map(({ line, column }) => `${line}:${column}`)).toEqual([
    "4:1",
    "1:1",
    "2:1",
    "3:2",
    "1:3",
  ]);
  expect([source.line(3), source.line(4), source.line(5)]).toEqual(["cd", "e", ""]);
});
