/** Puts a copy of a function's body in the place of a call. */
import {
  printable,
  Builder,
  calleeName,
  callEffects,
  ENTRY,
  forEachDefinition,
  int,
  isPlace,
  isValue,
  make,
  mapOperands,
  places,
  types,
} from "../../../ir/index.ts";
import type {
  Block,
  BlockId,
  Call,
  DebugBind,
  Draft,
  Func,
  FunctionDefinition,
  Local,
  Location,
  Return,
  Rewrite,
  Semantics,
  SsaName,
  Statement,
  Value,
} from "../../../ir/index.ts";

/** Gives the calls of the copy. `whyNotInlinable` must have had no objection. */
export function spliceCall(fn: Func, given: Call, callee: FunctionDefinition): Call[] {
  admitFlags(fn, callee.semantics);
  const builder = new Builder(fn, { before: given });
  const operands = given.operands.map((argument, i) => {
    const type = callee.parameters[i]?.type;
    if (isValue(argument))
      return type ? builder.convert(types.unqualified(type), argument) : argument;
    if (!isPlace(argument) || (type && !places.isVolatile(argument))) return argument;
    // The call reads it once, now. The body may never do so, or pass it on after changing it.
    const saved = places.local("argument", types.unqualified(argument.type));
    builder.add(make.store(saved, argument));
    return saved;
  });
  const call = { ...given, operands };
  const copier = new BodyCopier(fn, call, callee);
  const head = fn.blockOf(call);
  const isLast = head.last?.id === call.id;
  const rest = fn.splitAfter(call);
  const entry = head.successors[0]!;
  const profiled = entry.probability !== undefined;
  const blocks = new Map<BlockId, Block>([[ENTRY, head]]);
  let last = head;
  for (const { id } of callee.blocks.slice(1)) blocks.set(id, (last = fn.addBlock(last)));
  fn.removeEdge(entry);

  const calls: Call[] = [];
  const returns: [Block, Draft<Return>][] = [];
  for (const { id, statements, successors } of callee.blocks) {
    const block = blocks.get(id)!;
    for (const statement of statements) {
      const draft = copier.copy(statement);
      if (draft.kind === "return") returns.push([block, draft]);
      else if (draft.kind === "call") calls.push(fn.push(block, draft));
      else fn.push(block, draft);
    }
    for (const edge of successors) {
      fn.addEdge(
        block,
        blocks.get(edge.to)!,
        profiled ? edge : { ...edge, probability: undefined },
      );
    }
  }
  for (const { id, phis, predecessors } of callee.blocks) {
    const places =
      phis.length > 0 ? new Map(predecessors.map((from, i) => [blocks.get(from)!, i])) : undefined;
    for (const phi of phis) {
      const { lhs, operands } = copier.copy(phi) as typeof phi;
      fn.addPhi(blocks.get(id)!, lhs, (edge) => operands[places!.get(edge.from)!]!);
    }
  }

  copier.passArguments();
  const { lhs, location } = call;
  const results = new Map<Block, Value>();
  for (const [
    block,
    {
      operands: [value],
    },
  ] of returns) {
    if (lhs?.kind === "ssa") {
      const loaded =
        value && !isValue(value)
          ? fn.push(block, make.load(fn.newName(lhs.type), value)).lhs
          : value;
      results.set(block, loaded ?? fn.undefinedName(lhs.type));
    } else if (lhs && value) fn.push(block, { ...make.store(lhs, value), location });
    fn.addEdge(block, rest, { kind: "fallthru", probability: profiled ? 1 : undefined });
  }
  for (const variable of copier.memory) {
    fn.prepend(rest, { kind: "clobber", lhs: variable, operands: [], endOfLife: true, location });
  }
  if (lhs?.kind === "ssa") fn.addPhi(rest, lhs, (edge) => results.get(edge.from)!);
  fn.remove(call);
  if (isLast) handOverAbnormalEdges(fn, rest, calls);
  return calls;
}

/** The setting of each flag under which the optimizer assumes less. */
const CAUTIOUS: Semantics = {
  wrapv: true,
  trapv: true,
  wrapvPointer: true,
  strictAliasing: false,
  deleteNullPointerChecks: false,
  finiteLoops: false,
  finiteMathOnly: false,
  signedZeros: true,
  trappingMath: true,
  roundingMath: true,
  signalingNans: true,
  associativeMath: false,
  reciprocalMath: false,
  unsafeMathOptimizations: false,
  mathErrno: true,
};

/** An `always_inline` body may have other flags. What is defined under them must stay so. */
function admitFlags(fn: Func, theirs: Semantics): void {
  const ours = fn.semantics;
  for (const flag of Object.keys(CAUTIOUS) as (keyof Semantics)[]) {
    if (theirs[flag] !== CAUTIOUS[flag] || ours[flag] === CAUTIOUS[flag]) continue;
    // Overflow cannot both wrap and trap.
    if ((flag === "wrapv" && ours.trapv) || (flag === "trapv" && ours.wrapv)) continue;
    fn.setHeader({ semantics: { ...fn.semantics, [flag]: CAUTIOUS[flag] } });
  }
}

/** In a function that calls `setjmp`, a `longjmp` can now come from each call of the copy. */
function handOverAbnormalEdges(fn: Func, from: Block, calls: readonly Call[]): void {
  for (const edge of from.successors.filter((each) => each.isAbnormal)) {
    for (const call of calls.toReversed()) {
      const { builtin, removable } = callEffects(fn, call);
      if (removable || (builtin && builtin.effects !== "any")) continue;
      const block = fn.blockOf(call);
      const endsBlock = !fn.next(call) && block.successors.some((each) => each.isAbnormal);
      if (!endsBlock) fn.splitAfter(call);
      fn.addEdge(block, edge.to, edge, (phi) => fn.phiArgument(phi, edge));
    }
    fn.removeEdge(edge);
  }
}

class BodyCopier {
  /** The copies of the callee's locals that live in memory. */
  readonly memory = new Set<Local>();
  readonly #fn: Func;
  readonly #call: Call;
  readonly #callee: FunctionDefinition;
  readonly #names = new Map<SsaName, Value>();
  readonly #locals = new Map<Local, Local>();
  readonly #locations = new Map<Location, Location>();
  #sawDebugBind = false;

  constructor(fn: Func, call: Call, callee: FunctionDefinition) {
    this.#fn = fn;
    this.#call = call;
    this.#callee = callee;
    const define = (name: SsaName): void => {
      this.#names.set(
        name,
        fn.newName(name.type, name.variable ? this.#local(name.variable) : name.hint),
      );
    };
    for (const { phis, statements } of callee.blocks) {
      for (const phi of phis) define(phi.lhs);
      for (const statement of statements) forEachDefinition(statement, define);
    }
    for (const name of callee.defaultNames) {
      const argument = name.variable && call.operands[callee.parameters.indexOf(name.variable)];
      if (!argument) continue;
      const value = isValue(argument)
        ? argument
        : fn.insertBefore(call, make.load(fn.newName(name.type), argument)).lhs;
      this.#names.set(name, value);
    }
  }

  copy(statement: Statement): Draft {
    if (statement.kind === "debug") return this.#copyBind(statement);
    const mapped = mapOperands(statement, this.#rewrite, true);
    const draft = make.located(mapped, this.#locate(mapped.location));
    if (draft.kind !== "call") return draft;
    const extra = this.#call.operands.slice(this.#callee.parameters.length);
    if (
      calleeName(draft) === "__builtin_va_arg_pack_len" &&
      draft.lhs?.kind === "ssa" &&
      draft.lhs.type.kind === "integer"
    ) {
      return {
        ...make.copy(draft.lhs, int(draft.lhs.type, extra.length)),
        location: draft.location,
      };
    }
    const operands = draft.forwardsVarargs ? [...draft.operands, ...extra] : draft.operands;
    return { ...draft, operands, tail: false, forwardsVarargs: false };
  }

  /** Call this after the body is copied, which shows which parameters live in memory. */
  passArguments(): void {
    const [fn, call] = [this.#fn, this.#call];
    this.#callee.parameters.forEach((parameter, i) => {
      const [variable, argument] = [this.#local(parameter), call.operands[i]!];
      if (this.memory.has(variable)) fn.insertBefore(call, make.store(variable, argument));
      else if (this.#sawDebugBind && isValue(argument)) {
        fn.insertBefore(call, { kind: "debug", lhs: undefined, variable, operands: [argument] });
      }
    });
  }

  readonly #rewrite: Rewrite = (operand) => {
    if (operand.kind === "local") {
      this.memory.add(this.#local(operand));
      return this.#local(operand);
    }
    if (operand.kind !== "ssa") return undefined;
    if (!this.#names.has(operand)) {
      const { variable, type, hint } = operand;
      this.#names.set(
        operand,
        variable ? this.#fn.defaultName(this.#local(variable)) : this.#fn.undefinedName(type, hint),
      );
    }
    return this.#names.get(operand);
  };

  /** A bind makes no name and puts nothing in memory, or the code would depend on it. */
  #copyBind(bind: DebugBind): Draft<DebugBind> {
    this.#sawDebugBind = true;
    let known = true;
    const { operands } = mapOperands(bind, (operand) => {
      if (operand.kind !== "ssa")
        return operand.kind === "local" ? this.#local(operand) : undefined;
      known &&= this.#names.has(operand);
      return this.#names.get(operand);
    });
    return {
      ...bind,
      variable: this.#local(bind.variable),
      operands: known ? operands : [],
      location: this.#locate(bind.location),
    };
  }

  #local(original: Local): Local {
    let copy = this.#locals.get(original);
    if (!copy) {
      const name = original.name === "<retval>" ? "retval" : original.name;
      const type = original.isParameter
        ? types.qualified(original.type, { const: false, restrict: false })
        : original.type;
      copy = places.local(name, type, false, original.location);
      if (original.register ?? original.nonstring ?? original.selfInitialized)
        copy = printable({ ...original, ...copy });
      this.#locals.set(original, copy);
    }
    return copy;
  }

  /** Adds the call to the end of a location's stack of call sites. */
  #locate(location: Location | undefined): Location | undefined {
    const site = this.#call.location;
    if (!location || !site) return location;
    let located = this.#locations.get(location);
    if (!located) {
      const { file, line, column, range, inlined } = location;
      const outer = inlined
        ? { from: inlined.from, at: this.#locate(inlined.at)! }
        : { from: this.#callee.name, at: site };
      this.#locations.set(location, (located = { file, line, column, range, inlined: outer }));
    }
    return located;
  }
}
