import { describe, expect, it } from "vitest";
import { findDirectives } from "../../../src/testing/directives.ts";
import { Target } from "../../../src/testing/selectors.ts";
import { countMatches, tclRegExp } from "../../../src/testing/tcl-regexp.ts";
import { matchesGlob, tclWords } from "../../../src/testing/tcl.ts";

const raw = String.raw;

it.each([
  [raw`a "b c" {d {e} f}`, ["a", "b c", "d {e} f"]],
  [raw`"\\(\[0-9\]\\)" {\(\[}`, [raw`\([0-9]\)`, raw`\(\[`]],
  [raw`"\[^\n\r\]" "\d\"" "\x41\101"`, ["[^\n\r]", 'd"', "AA"]],
  [raw`"" {} {\}}`, ["", "", raw`\}`]],
])("splits %s", (text, words) => expect(tclWords(text)).toEqual(words));

it.each([
  ["a.b", "a\nb", 1],
  ["(?n)a.b", "a\nb", 0],
  ["(?n)^b$", "a\nb\nb", 2],
  ["^b", "a\nb", 0],
  ["(?n)a[^x]b", "a\nb", 0],
  ["(?p)a[^-x]+b", "a\nb a+b", 1],
  ["(?w)^a.b$", "x\na\nb", 1],
  ["(?i)phi", "PHI", 1],
  ["(?x) a \\  b # comment", "a b", 1],
  ["# DEBUG.x", "# DEBUG x", 1],
  ["a[[:space:]]+[[:digit:][:upper:]_]", "a \t7 a Q a q", 2],
  ["[]x]", "]x[", 2],
  ["[^]]", "]a", 1],
  ["[[]", "a[1]", 1],
  [raw`[\]\d]`, "a[1]", 2],
  [raw`\[\d\]`, "a[1]", 1],
  [raw`\yif\y`, "if iff elif", 1],
  [raw`\mx|y\M`, "xa ax ay ya", 2],
  ["[[:<:]]x[[:>:]]", "x xx", 1],
  [raw`(?n)\Aa|b\Z`, "a\na b\nb", 2],
  [raw`a\Bb`, "a\\b", 1],
  ["***=a[1] (*)", "a[1] (*)", 1],
  ["***:a{2}", "aaaa", 2],
  ["= {}", "x = {};", 1],
  ["(a|b)c", "ac bc", 4],
  ["(?:a|b)c", "ac bc", 2],
])("counts %s in %j", (pattern, text, count) => {
  expect(countMatches(tclRegExp(pattern), text)).toBe(count);
});

it.each(["a(", "a[b", "[[:word2:]]", "*a"])("refuses the pattern %s", (pattern) => {
  expect(() => tclRegExp(pattern)).toThrow(SyntaxError);
});

it("matches globs against the whole text", () => {
  const matching = (glob) =>
    ["vrp1", "vrp2", "evrp", "vrp1.dot"].filter((name) => matchesGlob(glob, name));
  expect(matching("vrp[12]")).toEqual(["vrp1", "vrp2"]);
  expect(matching("?vr*")).toEqual(["evrp"]);
  expect(matching("vrp1.*")).toEqual(["vrp1.dot"]);
});

it("finds directives, whatever braces their strings hold", () => {
  const text = `int a[] = { 1 }; /* { dg-error "expected '}'" } { dg-bogus "x" "" { xfail *-*-* } .-1 } */
    // {dg-do run} is none, nor is { dg-do run`;
  expect(findDirectives(text, "t.c").map(({ name, words }) => [name, ...words])).toEqual([
    ["dg-error", "expected '}'"],
    ["dg-bogus", "x", "", " xfail *-*-* ", ".-1"],
  ]);
});

describe("selectors", () => {
  it.each([
    ["*-*-*", true],
    ["i?86-*-* x86_64-*-*", true],
    ["arm*-*-* aarch64*-*-*", false],
    ["*-*-linux*", true],
    ["! lp64", false],
    ["{ ! ia32 } && { int128 || avr-*-* }", true],
    ["! { { i?86-*-* x86_64-*-* } && ilp32 }", true],
    ['"avr-*-*"', false],
    ["no_such_thing", false],
  ])("%s is %s", (expression, holds) => expect(new Target([]).matches(expression)).toBe(holds));

  it("follows -m32", () => expect(new Target(["-m32"]).matches("ia32 && { ! int128 }")).toBe(true));

  it("takes a target and an xfail together", () => {
    const select = (text) => new Target([]).select(text);
    expect(select("target lp64 xfail { ! ia32 }")).toEqual({ applies: true, xfail: true });
    expect(select("xfail avr-*-*")).toEqual({ applies: true, xfail: false });
    expect(select("target ia32")).toEqual({ applies: false, xfail: false });
    expect(() => select("lp64")).toThrow("neither");
  });
});
