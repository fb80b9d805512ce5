/** What `midend/pass` adds to the editor: each feature is used, and the result verified and run. */
import { describe, expect, it } from "vitest";
import { optimize, parse, print, run } from "../../src/index.ts";
import { Space } from "../../src/search/cache/space.ts";
import * as api from "../../src/pass.ts";
import { c } from "../../src/vitest.ts";
import { needs } from "../support/needs.ts";

const { Builder, cTypes, definePass, int, loops, make, places, types } = api;
const onFunctions = (run) => definePass({ name: "mine", summary: "", run });
const onProgram = (runOnProgram) => definePass({ name: "mine", summary: "", runOnProgram });
const apply = (program, ...passes) => optimize(program, { passes }).program;
/** What a program prints and returns, after a round trip through its text. */
function outcome(program) {
  let text = "";
  const { status } = run(parse(print(program)), {
    stdout: (bytes) => (text += Buffer.from(bytes)),
  });
  return [text, status];
}
const returnOf = (fn) => [...fn.statements()].find((each) => each.kind === "return");
const returning = (compute) =>
  onFunctions((fn, context) => {
    const before = returnOf(fn);
    const build = new Builder(fn, { before });
    fn.replace(
      before,
      make.return(build.convert(fn.header.type.result, compute(build, fn, context))),
    );
  });
const empty = parse("int __GIMPLE main (void) { return 0; }");

describe("Builder", () => {
  it.each(["__builtin_bswap32", "bswap32"])("calls %s by name, converting the argument", (name) => {
    const pass = returning((build, fn) =>
      build.call(name, int(cTypes(fn.layout).long, 0x2a000000)),
    );
    expect(outcome(apply(empty, pass))).toEqual(["", 42]);
  });

  it("passes strings and promotes variable arguments", () => {
    const pass = returning((build, fn) => {
      const { char, float } = cTypes(fn.layout);
      return build.call(
        "printf",
        places.string("é %d %g\n", fn.layout),
        int(char, -3),
        api.float(float, 0.5),
      );
    });
    expect(outcome(apply(empty, pass))).toEqual(["é -3 0.5\n", 10]);
  });

  it("reads and writes the members of a new struct", () => {
    const pass = returning((build, fn, { addVariable }) => {
      const { char, long } = cTypes(fn.layout);
      const type = types.record(
        "struct",
        "pair",
        [
          { name: "a", type: char },
          { name: "b", type: long },
        ],
        fn.layout,
      );
      const member = places.fieldOf(addVariable("pair", type), "b");
      build.store(member, int(char, type.size));
      return build.load(places.dereference(build.addressOf(member)));
    });
    expect(outcome(apply(empty, pass))).toEqual(["", 16]);
  });

  it.each([
    ["an even number", ({ int: type }) => int(type, 2), 1],
    ["zero", ({ long }) => int(long, 0), 0],
    ["a fraction", ({ double }) => api.float(double, 0.5), 1],
    ["a string", (_, layout) => places.string("", layout), 1],
  ])("tests %s for zero to pass or store it as a _Bool", (_, operandOf, expected) => {
    const program = c`int same (_Bool b) { return b; } int main (void) { return 0; }`;
    const inMain = (compute) => onProgram((editor) => editor.edit("main", returning(compute).run));
    const passing = inMain((build, { layout }) =>
      build.call("same", operandOf(cTypes(layout), layout)),
    );
    const storing = inMain((build, { layout }, { addVariable }) => {
      const [flag, operand] = [addVariable("flag", types.bool), operandOf(cTypes(layout), layout)];
      build.store(flag, operand.kind === "string" ? build.addressOf(operand) : operand);
      return build.load(flag);
    });
    for (const pass of [passing, storing])
      expect(outcome(apply(program, pass))).toEqual(["", expected]);
  });

  it("converts what it stores from another place", () => {
    const pass = returning((build, fn, { addVariable }) => {
      const { char, long } = cTypes(fn.layout);
      const wide = addVariable("wide", long);
      build.store(wide, addVariable("narrow", char, int(char, 42)));
      return build.load(wide);
    });
    expect(outcome(apply(empty, pass))).toEqual(["", 42]);
  });

  it.each([
    [
      (build, fn, { addVariable }) => {
        const members = [{ name: "a", type: types.bool }];
        return build.call("abs", addVariable("s", types.record("struct", "s", members, fn.layout)));
      },
      "is 'struct s', which does not convert to 'int'",
    ],
    [(build) => build.call("nothing"), "'nothing' is no function of the program"],
    [(build) => build.call("popcount"), "takes 1 arguments, not 0"],
    [(build) => build.call("abort"), "use callVoid"],
    [
      (_, fn, { addTable }) => addTable("t", [fn.newName(types.bool)]),
      "not known before the program runs",
    ],
    [
      (_, fn, { addTable }) => addTable("t", [int(types.bool, 1), int(cTypes(fn.layout).int, 1)]),
      "'int' stands where",
    ],
    [
      (_, fn, { declareFunction }) => declareFunction("main", types.function(types.void, [])),
      "the program has 'main' as",
    ],
  ])("says what is wrong (%#)", (compute, message) => {
    expect(() => apply(empty, returning(compute))).toThrow(message);
  });
});

describe("a function pass", () => {
  const two = parse("int __GIMPLE f (void) { return 0; } int __GIMPLE main (void) { return 0; }");
  const tabling = returning((build, fn, { addTable, declareFunction }) => {
    const { int: type } = cTypes(fn.layout);
    const table = addTable(
      "squares",
      [0, 1, 4, 9].map((n) => int(type, n)),
    );
    build.callVoid(declareFunction("toupper", types.function(type, [type])), int(type, 0));
    expect(api.constants.read(fn.program, places.elementOf(table, int(type, 2))).value).toBe(4n);
    return build.load(places.elementOf(table, int(type, 3)));
  });

  it("adds tables and declarations, under names of their own", () => {
    const result = apply(two, tabling, tabling);
    expect(result.variables.map((each) => each.name)).toEqual([
      "squares.f.0",
      "squares.main.0",
      "squares.f.1",
      "squares.main.1",
    ]);
    expect(result.declarations.map((each) => each.name)).toEqual(["toupper"]);
    expect(outcome(result)).toEqual(["", 9]);
    expect(print(apply(result, "fold", "dce"))).toContain("return 9;");
  });

  it("adds nothing for a function that it leaves alone", () => {
    expect(
      apply(
        two,
        onFunctions((_, { addTable }) => void addTable("t", [int(types.bool, 1)])),
      ),
    ).toBe(two);
  });

  it("adds the same under the cache of a search", () => {
    const space = new Space(two, { plugins: [tabling] });
    for (const passes of ["mine", "loopdone,mine,mine", "mine,dce,mine", "dce,mine,fold,mine"])
      expect(print(space.apply(space.root, passes).program)).toBe(
        print(optimize(two, { passes, plugins: [tabling] }).program),
      );
  });
});

describe.runIf(needs("gcc-plugin"))("a whole-program pass", () => {
  const redirect = (editor, callee, keep) =>
    editor.edit("main", (fn) => {
      for (const call of fn.statements())
        if (call.kind === "call")
          fn.replace(
            call,
            make.call(call.lhs, places.callee(callee, fn.layout), ...call.operands.filter(keep)),
          );
    });

  it("makes a function, and removes the one that it replaces", () => {
    const program = c`static int f (int x) { return x; } int main (void) { return f (6); }`;
    const pass = onProgram((editor) => {
      const { type } = editor.symbols.function("f");
      const square = editor.addFunction({ name: editor.freshName("square"), type }, (fn, first) => {
        const x = fn.defaultName(fn.parameters[0]);
        const build = new Builder(fn, { atEnd: first });
        build.add(make.return(build.compute("mult", x, x)));
      });
      redirect(editor, square, () => true);
      editor.remove("f");
    });
    const result = apply(program, pass);
    expect(result.functions.map((each) => each.name).sort()).toEqual(["main", "square.0"]);
    expect(outcome(result)).toEqual(["", 36]);
  });

  it.each([[[]], [["-g"]]])(
    "clones with bound parameters, in registers and in memory, %j",
    (flags) => {
      const program = c(...flags)`
      int f (char a, int b, int n) { int *p = &b; while (n--) a += (*p)++; return a; }
      int main (void) { return f (3, 4, 2); }`;
      const pass = onProgram((editor) => {
        const { int: type } = cTypes(editor.program.layout);
        redirect(
          editor,
          editor.cloneFunction("f", { bind: [int(type, 3), int(type, 4)] }),
          (_, i) => i === 2,
        );
      });
      expect(outcome(apply(program, pass))).toEqual(["", 12]);
      expect(outcome(apply(program, pass, "O2"))).toEqual(["", 12]);
    },
  );

  it("does not run the clone of a constructor", () => {
    const program = c`int n; __attribute__ ((constructor)) void f (void) { n++; } int main (void) { return n; }`;
    expect(
      outcome(
        apply(
          program,
          onProgram((editor) => void editor.cloneFunction("f")),
        ),
      ),
    ).toEqual(["", 1]);
  });

  it("changes a variable", () => {
    const pass = onProgram((editor) =>
      editor.updateVariable("n", (n) => void (n.initializer.value = 7n)),
    );
    const program = c`int n = 1; int main (void) { return n; }`;
    expect([outcome(apply(program, pass)), outcome(program)]).toEqual([
      ["", 7],
      ["", 1],
    ]);
  });

  it.each([
    [
      "int f (void) { return 1; } int main (void) { return f (); }",
      (editor) => editor.remove("f"),
      "it still uses 'f'",
    ],
    [
      "int n, *p = &n; int main (void) { return 0; }",
      (editor) => editor.remove("n"),
      "the initializer of 'p' still uses 'n'",
    ],
    [
      "void *f (void) { l: return &&l; }",
      (editor) => editor.cloneFunction("f"),
      "it takes the address of a label",
    ],
    [
      "int f (int a, ...) { return a; }",
      (editor) => editor.cloneFunction("f"),
      "variable arguments",
    ],
    [
      "int f (double a) { return a; }",
      (editor) => editor.cloneFunction("f", { bind: [int(types.bool, 1)] }),
      "needs a static constant of its type",
    ],
    [
      "void f (void) {}",
      (editor) => editor.addFunction({ name: "f", type: types.function(types.void, []) }, () => {}),
      "has a 'f' already",
    ],
  ])("is stopped in %s", (text, edit, message) => {
    expect(() =>
      apply(
        c`${text}`,
        onProgram((editor) => void edit(editor)),
      ),
    ).toThrow(message);
  });
});

describe.runIf(needs("gcc-plugin"))("loops", () => {
  const nest = () => c`
    int f (int n, int k) {
      int s = 0, last = -1;
      for (int i = 0; i < n; i++) {
        if (i == 7) break;
        for (int j = 0; j < i; j++) { if (j & 1) continue; s += j * k; last = j; }
        if (s > 40) return s - last;
      }
      return s + last;
    }
    int main (void) { for (int n = 0; n < 9; n++) __builtin_printf ("%d %d\n", f (n, 1), f (n, 3)); }`;

  it.each([0, 1])("versions and peels loop %i", (index) => {
    const program = apply(nest(), "profile_estimate");
    const onLoop = (edit) =>
      onFunctions((fn) => void (fn.name === "f" && edit(fn, loops(fn).all[index])));
    const count = (result) =>
      api.inspect(
        result.functions.find(({ name }) => name === "f"),
        api.symbolsOf(result),
        (fn) => loops(fn).all.length,
      );
    const version = onLoop((fn, loop) => {
      const k = fn.defaultName(fn.parameters[1]);
      api.versionLoop(fn, loop, make.cond("eq", k, int(k.type, 1)));
    });
    const [versioned, peeled] = [version, onLoop(api.peelLoop)].map((pass) => apply(program, pass));
    expect([count(versioned), count(peeled)]).toEqual(index === 0 ? [4, 3] : [3, 2]);
    expect(peeled).not.toBe(program);
    for (const result of [versioned, peeled]) expect(outcome(result)).toEqual(outcome(program));
  });

  const versionOnK = (fn, loop) => {
    const k = fn.defaultName(fn.parameters[1]);
    api.versionLoop(fn, loop, make.cond("eq", k, int(k.type, 1)));
  };
  const onFirstLoop = (edit) =>
    onFunctions((fn) => void (fn.name === "f" && edit(fn, loops(fn).all[0])));

  it.each([versionOnK, api.peelLoop])(
    "copies phis that read each other, with and without debug binds (%#)",
    (edit) => {
      const swapping = (...flags) => c(...flags)`
      volatile int seen;
      int f (int n, int k) { int a = k, b = 7; while (n--) { int t = a; a = b; b = t; seen += a; } return a * 10 + b; }
      int main (void) { for (int n = 0; n < 4; n++) __builtin_printf ("%d %d\n", f (n, 1), f (n, 2)); return seen; }`;
      const passes = ["copyprop", onFirstLoop(edit)];
      for (const program of [swapping("-g0"), swapping("-g")]) {
        const { steps } = optimize(program, { passes });
        expect(steps[1].changed).toBe(true);
        expect(outcome(steps[1].program)).toEqual(outcome(program));
      }
      expect(swapping("-g")).toPassCompareDebug(passes);
    },
  );

  it.each([versionOnK, api.peelLoop])("refuses a loop with an abnormal edge (%#)", (edit) => {
    const program = c`
      #include <setjmp.h>
      jmp_buf env; void g (void);
      int f (int n, int k) { while (n--) if (setjmp (env) == 0) g (); return k; }`;
    expect(() => apply(program, onFirstLoop(edit))).toThrow(/cannot be copied: .*abnormal edge/);
  });

  it("refuses a test of what the loop sets", () => {
    const pass = onFunctions((fn) => {
      const [loop] = loops(fn).all;
      api.versionLoop(fn, loop, loop.header.terminator);
    });
    expect(() => apply(nest(), pass)).toThrow("which the loop sets");
  });
});

describe.runIf(needs("gcc-plugin"))("legality", () => {
  const answers = (text, ask) => {
    const found = [];
    apply(
      c`${text}`,
      onFunctions((fn) => void found.push(ask(fn, [...fn.statements()]))),
    );
    return found[0];
  };

  it.each([
    ["unsigned f (unsigned a) { return a + 1; }", false],
    ["unsigned f (unsigned a, unsigned b) { return a / b; }", true],
    ["int f (int a) { return a + 1; }", true],
    ["int g[2]; int f (void) { return g[1]; }", false],
    ["int g[2]; int f (int i) { return g[i]; }", true],
    ["volatile int g; int f (void) { return g; }", true],
    ["int f (int *p) { return *p; }", true],
    ["void g (void); void f (float a, float b) { if (a < b) g (); }", true],
    ["void g (void); void f (int a, int b) { if (a < b) g (); }", false],
  ])("mayTrap in %s: %s", (text, traps) => {
    expect(answers(text, (fn, [first]) => api.mayTrap(fn, first))).toBe(traps);
  });

  it.each([
    ["int f (int a) { int x; if (a) x = 1; return x + 1; }", true],
    ["int f (int a) { int x = 2; if (a) x = 1; return x + a; }", false],
  ])("mayBeUninitialized in %s: %s", (text, unset) => {
    expect(answers(text, (fn) => api.mayBeUninitialized(fn, returnOf(fn).operands[0]))).toBe(unset);
  });
});

it("still takes types and operands that are plain objects", () => {
  const unsigned = {
    kind: "integer",
    size: 4,
    align: 4,
    bits: 32,
    signed: false,
    flavour: "plain",
    name: "unsigned int",
  };
  const type = {
    kind: "function",
    size: 0,
    align: 1,
    result: unsigned,
    parameters: [unsigned],
    variadic: false,
    prototyped: true,
  };
  const pointer = { kind: "pointer", size: 8, align: 8, bits: 64, signed: false, target: type };
  const callee = {
    kind: "address",
    type: pointer,
    place: { kind: "function", type, name: "__builtin_bswap32" },
  };
  const pass = returning(
    (build, fn) =>
      build.add(
        make.call(fn.newName(unsigned), callee, {
          kind: "int",
          type: unsigned,
          value: 0x07000000n,
        }),
      ).lhs,
  );
  expect(outcome(apply(empty, pass))).toEqual(["", 7]);
  expect(print(apply(empty, pass, "O2"))).toContain("return 7;");
});
