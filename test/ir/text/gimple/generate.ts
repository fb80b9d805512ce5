/** Random valid programs, built through the IR's own API, with every kind of everything. */
import { encodeFloat, decodeFloat, signBit } from "../../../../ir/core/float.ts";
import { commit, newFunction } from "../../../../ir/function/snapshot.ts";
import { cTypes, i386, layOutRecord, x86_64 } from "../../../../ir/core/layout.ts";
import { make } from "../../../../ir/core/make.ts";
import { operators } from "../../../../ir/core/operators.ts";
import { addressOf, elementOf, fieldOf, memory } from "../../../../ir/core/places.ts";
import { defaultSemantics, emptyProgram } from "../../../../ir/core/program.ts";
import { symbolsOf } from "../../../../ir/core/symbols.ts";
import * as T from "../../../../ir/core/types.ts";
import { int, local } from "../../../../ir/core/values.ts";
import { findFault } from "../../../../ir/verify/index.ts";
import { typeFault } from "../../../../ir/verify/statement-types.ts";

const NAMES =
  "x x_1 x_2 _3 i D D.12 D#1 a.b s$a int größe v r 9z Inf vector sizetype __MIN memcpy a..b x$$2".split(
    " ",
  );
const TEXTS = ["", "plain", 'q"\\\n??/', "\0\xff1", "λ→"];
const exotic = {
  ...x86_64,
  target: "s390x",
  bigEndian: true,
  charSigned: false,
  longDoubleFormat: "binary128",
};

/** `below (n)` gives a random whole number under n. */
export function generateProgram(below) {
  const pick = (list) => list[below(list.length)];
  const maybe = (value, odds = 2) => (below(odds) === 0 ? value : undefined);
  const some = (most, item) => Array.from({ length: below(most + 1) }, (_, i) => item(i));
  const bits = (count) =>
    BigInt.asUintN(
      count,
      pick([0n, 1n, -1n, 1n << BigInt(count - 1), BigInt(below(2 ** 30)) ** 5n]),
    );
  const layout = pick([x86_64, i386, exotic]);
  const c = cTypes(layout);
  const pointer = (type) => T.pointerTo(type, layout);
  const position = () => ({
    file: pick(TEXTS),
    line: below(99),
    column: below(99),
    range: maybe([2, 7]),
  });
  const location = () =>
    maybe({ ...position(), inlined: maybe({ from: pick(NAMES), at: position() }) });

  const integers = [
    ...Object.values(c).filter((type) => type.kind === "integer"),
    T.integerType(3, true),
    T.integerType(200, false),
    T.integerType(32, true, { flavour: "bool" }),
    T.integerType(32, false, { flavour: "enum", name: pick(NAMES) }),
    T.integerType(8, true, { flavour: "enum" }),
  ];
  const floats = [
    c.float,
    c.double,
    c.longDouble,
    T.floatType("binary16", "_Float16", 2),
    T.floatType("binary128", "quad", 16),
    T.floatType("x87", "__float80", 16),
  ];
  const scalars = [
    ...integers,
    ...floats,
    ...floats,
    c.voidPointer,
    T.vectorOf(c.int, 4),
    T.vectorOf(c.short, 8),
    T.vectorOf(c.float, 4),
    T.complexOf(c.double),
    T.complexOf(c.int),
    T.unknownType("my t"),
  ];
  const aggregates = [];
  const variant = (type) =>
    below(3) > 0
      ? type
      : T.qualified(type, {
          const: maybe(true),
          alias: maybe(pick(NAMES)),
          mayAlias: maybe(true, 4),
          align: maybe(32, 4),
        });
  const sized = () => variant(pick([...scalars, ...aggregates].filter((type) => type.size > 0)));
  for (let i = 0; i < 3; i++) {
    const keyword = pick(["struct", "union"]);
    const record = T.declareRecord(keyword, pick(["", "S", "a.b"]));
    scalars.push(pointer(record));
    const members = some(4, (n) => ({
      name: `${pick(NAMES)}${n}`,
      ...(maybe({ type: variant(c.unsigned), bits: 1 + below(32) }, 3) ?? { type: sized() }),
    }));
    const body = layOutRecord(keyword, members, layout, below(3) === 0);
    const shifted = {
      fields: body.fields.map((field) => ({ ...field, offset: field.offset + 64 })),
      size: body.size + 8,
      align: 2,
    };
    T.completeRecord(record, maybe(shifted, 4) ?? body);
    aggregates.push(record, T.arrayOf(sized(), 1 + below(9)));
    scalars.push(
      pointer(sized()),
      pointer(
        T.functionType(variant(pick(scalars)), some(2, sized), {
          variadic: below(2) === 0,
          prototyped: below(4) > 0,
        }),
      ),
    );
  }

  const symbolNames = NAMES.filter(() => below(2) === 0).concat("f0", "g0", "f1", "g1");
  const attributes = () =>
    some(2, () =>
      pick([
        { name: "const", arguments: [] },
        { name: "optimize", arguments: ["wrapv"] },
        { name: "format", arguments: ["printf", 1, -2] },
        { name: "omp simd", arguments: [pick(TEXTS)] },
      ]),
    );
  const symbol = (name, type) => ({
    name,
    type,
    linkage: pick(["external", "static"]),
    attributes: attributes(),
    assemblerName: maybe(pick(TEXTS), 5),
    location: location(),
  });
  const signature = () =>
    T.functionType(maybe(T.voidType) ?? pick(scalars), some(3, sized), {
      variadic: below(3) === 0,
    });
  const heads = symbolNames.filter((_, i) => i % 2 === 0).map((name) => symbol(name, signature()));
  const globals = symbolNames
    .filter((_, i) => i % 2 === 1)
    .map((name) => ({
      ...symbol(name, T.qualified(sized(), { volatile: maybe(true, 5) })),
      defined: below(4) > 0,
      displayName: maybe(pick(NAMES), 4),
    }));
  const global = () => {
    const { name, type, displayName } = pick(globals);
    return { kind: "global", type, name, displayName };
  };
  const string = (type, bytes = `${pick(TEXTS.slice(0, 4))}${pick(["", "\0"])}`) => ({
    kind: "string",
    type: type ?? T.arrayOf(c.char, bytes.length),
    bytes,
  });
  const callee = () => {
    const { name, type } = pick(heads);
    return addressOf({ kind: "function", type, name }, layout);
  };
  const constant = (type) => {
    if (type.kind === "pointer" && below(2) === 0)
      return { ...(maybe(callee(), 3) ?? addressOf(pick([global(), string()]), layout)), type };
    if (T.isIntegerLike(type)) return int(type, bits(type.bits));
    if (type.kind === "float") {
      const raw = bits(128) & (signBit(type.format) * 2n - 1n);
      return {
        kind: "float",
        type,
        bits: maybe(raw, 4) ?? encodeFloat(type.format, decodeFloat(type.format, raw)),
      };
    }
    if (type.kind === "unknown") return { kind: "literal", type, text: pick(TEXTS) };
    return {
      kind: "composite",
      type,
      elements: Array.from({ length: type.length ?? 2 }, () => constant(type.element)),
    };
  };
  const initializer = (type) => {
    if (type.kind === "record") {
      const { fields, keyword } = type.definition;
      const chosen = fields
        .filter(() => below(2) === 0)
        .slice(0, keyword === "union" ? 1 : undefined);
      return {
        kind: "list",
        type,
        entries: chosen.map((at) => ({ at, value: initializer(at.type) })),
      };
    }
    if (type.kind === "array" && type.element.size === 1 && type.element.kind === "integer")
      return string(type, "ab\0".slice(0, type.length));
    if (type.kind === "array") {
      const starts = [0, 2, 5].filter((at) => at + 1 < type.length && below(2) === 0);
      return {
        kind: "list",
        type,
        entries: starts.map((at) => ({ at, repeat: maybe(2), value: initializer(type.element) })),
      };
    }
    if (type.kind !== "integer" || below(4) > 0)
      return constant(maybe(type, 4) ?? T.unqualified(type));
    return { kind: "expression", type, op: "convert", operands: [addressOf(global(), layout)] };
  };
  const variables = globals.map((each) => ({
    ...each,
    initializer: each.defined ? maybe(initializer(each.type)) : undefined,
  }));
  const symbols = symbolsOf({ ...emptyProgram(layout), declarations: heads, variables });

  const define = (head) => {
    const parameters = head.type.parameters.map((type) => ({
      ...local(pick([...NAMES, ""]), maybe(variant(type), 6) ?? type, true),
      location: location(),
    }));
    const semantics = Object.fromEntries(
      Object.entries(defaultSemantics).map(([key, on]) => [key, below(6) === 0 ? !on : on]),
    );
    const fn = newFunction(
      {
        ...head,
        linkage: maybe("inline-only", 5) ?? head.linkage,
        parameters,
        semantics,
        startwith: maybe("dce2"),
      },
      symbols,
    );
    const locals = [
      ...parameters,
      ...Array.from({ length: 5 }, () => ({
        ...local(pick(NAMES), sized(), below(9) === 0),
        location: location(),
      })),
    ];
    const registers = locals.filter(({ type }) => !T.isAggregate(type));
    const blocks = Array.from({ length: 1 + below(5) }, (_, i) =>
      fn.addBlock(undefined, 2 + ((i * 7) % 11)),
    );
    const profiled = below(2) === 0;
    const edge = (from, to, kind, cases) =>
      fn.addEdge(from, to, { kind, cases, probability: profiled ? below(5) / 4 : undefined });
    edge(fn.entry, maybe(pick(blocks), 4) ?? blocks[0], "fallthru");

    let available = [];
    const value = (type) => {
      const variable = registers.find((each) => T.sameType(each.type, type));
      const known = available.filter((name) => T.sameType(name.type, type));
      if (known.length > 0 && below(2) === 0) return pick(known);
      if (below(2) === 0)
        return variable ? fn.defaultName(variable) : fn.undefinedName(type, maybe(pick(NAMES)));
      return constant(maybe(type, 4) ?? T.unqualified(type));
    };
    const name = (type) =>
      fn.newName(
        type,
        maybe(registers.find((each) => T.sameType(each.type, type))) ?? maybe(pick(NAMES)),
      );
    const place = () => {
      const aliasType = pointer(sized());
      const through = value(pick([aliasType, c.voidPointer]));
      let result = pick([
        () => pick(locals),
        global,
        () => ({ ...global(), type: sized(), displayName: undefined, name: "nowhere" }),
        () => memory(pick([aliasType.target, sized()]), through, pick([0, 0, -8, 4]), aliasType),
        () => ({
          kind: "targetMem",
          type: sized(),
          pointer: through,
          offset: below(2),
          aliasType,
          ...pick([{ step: 1 }, { index: value(c.sizetype), step: 4 }]),
          index2: maybe(value(c.sizetype)),
        }),
      ])();
      for (let base; below(3) > 0 && result !== base;) {
        const { type } = (base = result);
        if (type.kind === "array")
          result = {
            ...elementOf(base, value(pick(integers))),
            stride: maybe(value(c.sizetype), 5),
          };
        else if (type.kind === "record" && type.definition.fields.length > 0)
          result = {
            ...fieldOf(base, pick(type.definition.fields)),
            extraOffset: maybe(value(c.sizetype), 5),
          };
        else if (type.kind === "complex")
          result = { kind: "part", type: type.element, base, part: pick(["real", "imag"]) };
        else
          result = pick([
            base,
            { kind: "view", type: sized(), base },
            { kind: "bits", type: c.char, base, bits: 8, offset: 0 },
            fieldOf(base, { name: "m", type: c.int, offset: 0 }),
          ]);
      }
      return result.kind === "field" && below(5) === 0
        ? { ...result, type: T.qualified(result.type, { volatile: true }) }
        : result;
    };
    const argument = (type) =>
      T.isAggregate(type) ? memory(type, value(pointer(type)), 0, pointer(type)) : value(type);
    const expression = (type, depth) => {
      if (depth === 0) return value(type);
      const op = pick(["plus", "negate", "convert", "min", "eq", "lshift"]);
      return {
        kind: "expression",
        type,
        op,
        operands: Array.from({ length: operators[op].arity }, () => expression(type, below(depth))),
      };
    };
    const barrier = () => ({
      lhs: undefined,
      outputs: some(2, () => maybe(place()) ?? name(c.int)),
      operands: some(2, () => maybe(place()) ?? value(pick(scalars))),
    });
    const assign = () => {
      const [op, { arity }] = pick(Object.entries(operators));
      const [type, other] = [pick(scalars), pick([...scalars, c.sizetype])];
      const operands = Array.from({ length: arity < 0 ? 4 : arity }, () =>
        value(pick([type, type, type, other, T.scalarOf(type)])),
      );
      return make.assign(name(pick([type, type, other, c.bool])), op, ...operands);
    };
    const drafts = [
      ...Array.from({ length: 12 }, () => assign),
      (at = place()) => make.load(name(at.type), at),
      (at = place()) => make.copy(name(pointer(at.type)), addressOf(at, layout)),
      (at = place()) =>
        make.store(
          at,
          T.isAggregate(at.type)
            ? pick([argument(at.type), { kind: "zero", type: at.type }])
            : value(at.type),
        ),
      () => ({ kind: "clobber", lhs: place(), operands: [], endOfLife: below(2) === 0 }),
      () => {
        const target = maybe(value(pointer(signature()))) ?? callee();
        const called = maybe(signature(), 4) ?? target.type.target;
        if (called.kind !== "function") return assign();
        const lhs = called.result.kind === "void" ? undefined : maybe(name(called.result));
        return {
          kind: "call",
          lhs,
          callee: target,
          signature: called,
          operands: called.parameters.map(argument),
          forwardsVarargs: maybe(true, 6),
        };
      },
      (type = T.functionType(c.int, [c.int])) =>
        make.call(
          name(c.int),
          addressOf({ kind: "function", type, name: pick([".POPCOUNT", "undeclared"]) }, layout),
          value(c.int),
        ),
      (parts = barrier()) => ({
        ...parts,
        kind: "asm",
        template: pick(TEXTS),
        volatile: below(2) === 0,
        constraints: [...parts.outputs, ...parts.operands].map(() => pick(["=r", "[n]m", "0"])),
        clobbers: some(2, () => "memory"),
        labels: [],
      }),
      () => ({ ...barrier(), kind: "opaque", text: pick(TEXTS) }),
      () => ({
        kind: "predict",
        lhs: undefined,
        operands: [],
        predictor: pick(TEXTS),
        taken: below(2) === 0,
      }),
      () => ({
        kind: "debug",
        lhs: undefined,
        variable: pick(locals),
        operands: some(1, () => expression(pick(integers), below(3))),
      }),
    ];

    for (const block of blocks) {
      available = [];
      const push = (draft) => fn.push(block, { ...draft, location: location() });
      for (let i = 0; i < 40; i++) {
        const draft = pick(drafts)();
        if (typeFault(fn, draft)) continue;
        if (push(draft).lhs?.kind === "ssa") available.push(draft.lhs);
      }
      if (below(3) === 0)
        fn.setLabels(block, [{ name: `${pick(NAMES)}${block.id}`, forced: below(2) === 0 }]);
      const ending = below(6);
      const type = pick(ending === 0 ? floats : [c.int, c.unsignedChar, c.int128]);
      if (ending === 0) {
        push(make.cond(pick(["lt", "ne", "unle", "ltgt", "ordered"]), value(type), value(type)));
        for (const kind of ["true", "false"]) edge(block, pick(blocks), kind);
      } else if (ending === 1) {
        push(make.switch(value(type)));
        edge(block, pick(blocks), "default");
        for (const low of [T.minimumOf(type), 10n, 20n])
          edge(block, pick(blocks), "case", [{ low, high: low + BigInt(below(3)) }]);
      } else if (ending === 2)
        push(make.return(head.type.result.kind === "void" ? undefined : value(head.type.result)));
      else if (ending === 3) {
        const to = pick(blocks);
        push({ kind: "goto", lhs: undefined, operands: [value(c.voidPointer)] });
        edge(block, to, "abnormal");
      } else if (below(4) > 0) {
        const to = pick(blocks);
        edge(block, to, "fallthru");
        if (to !== block && below(3) === 0) edge(block, block, pick(["abnormal", "eh"]));
      }
    }
    available = [];
    for (const block of blocks) {
      for (const type of some(2, () => pick(scalars)))
        fn.addPhi(block, name(type), () => value(type));
    }
    const fault = findFault(fn);
    if (fault) throw new Error(`the generator made an invalid function: ${fault.message}`);
    return commit(fn);
  };
  const pragmas = some(2, () => ({
    location: position(),
    action: pick(["push", "ignored"]),
    option: maybe("-Wall"),
  }));
  return {
    layout,
    functions: heads.slice(0, 2).map(define),
    declarations: heads.slice(2),
    variables,
    asm: some(1, () => pick(TEXTS)),
    pragmas,
  };
}
