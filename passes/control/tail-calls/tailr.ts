/**
 * Turns a function's last call to itself into a jump to its start.
 *
 *     if (n <= 1) return 1;            product = 1;
 *     _1 = fact (n - 1);        =>     while (n > 1) product *= n, n = n - 1;
 *     return n * _1;                   return product;
 *
 * The frame is used again, which is safe when the callee could reach nothing that is alive in it.
 * GCC's counterpart is `tailr`. Unlike it, this accumulates in an unsigned type, so that it brings
 * in no overflow, and also takes parameters that live in memory.
 */
import {
  accessesVolatile,
  Builder,
  calleeName,
  cTypes,
  evaluate,
  hasAttribute,
  int,
  isPlace,
  isValue,
  make,
  places,
  sameType,
  tailPosition,
  types,
} from "../../../ir/index.ts";
import type { Block, Call, Func, Local, Place, Value } from "../../../ir/index.ts";
import { definePass, type FunctionPass } from "../../pass.ts";
import { accumulate, accumulatorType, findAccumulation, finish } from "./accumulators.ts";
import type { Accumulation, Accumulators } from "./accumulators.ts";
import { Frame } from "./frame.ts";

interface Site extends Accumulation {
  readonly call: Call;
}

export const tailr: FunctionPass = definePass({
  name: "tailr",
  summary: "turn tail recursion into a loop",
  flag: "optimize-sibling-calls",
  pure: true,
  run(fn, { dump, count, allow, missed, optimized }) {
    let frame: Frame | undefined;
    const sites: Site[] = [];
    for (const call of fn.statements()) {
      if (call.kind !== "call" || calleeName(call) !== fn.name) continue;
      const site = decide(fn, call, (frame ??= new Frame(fn)));
      if (typeof site === "string") missed(call)`cannot turn the recursion into a loop: ${site}`;
      else if (allow(call)) {
        dump.detail`Eliminated tail recursion in bb ${fn.blockOf(call)} : ${call}`;
        optimized(call)`tail recursion in ${fn.name} turned into a loop`;
        count("Tail recursions eliminated");
        sites.push(site);
      }
    }
    if (sites.length > 0) makeLoop(fn, sites, frame!.locals);
  },
});

/** How a recursive call becomes a jump, or why it cannot. */
function decide(fn: Func, call: Call, frame: Frame): Site | string {
  if (fn.header.linkage === "inline-only" || hasAttribute(fn.header, "weak")) {
    return "the call may reach another definition of the function";
  }
  const fits = (parameter: Local, i: number): boolean => {
    const argument = call.operands[i]!;
    const isUsable = isValue(argument) || types.isAggregate(argument.type);
    return sameType(parameter.type, argument.type) && isUsable && !parameter.type.volatile;
  };
  const matches =
    call.operands.length === fn.parameters.length &&
    fn.parameters.every(fits) &&
    (!call.lhs || sameType(call.lhs.type, fn.header.type.result));
  if (frame.obstacle) return frame.obstacle;
  if (!matches) return "its arguments cannot be assigned to the parameters";
  if (accessesVolatile(call)) return "it accesses volatile memory";
  const reason = tailPosition.whyNot(fn, call);
  const accumulation = reason ? (findAccumulation(fn, call) ?? reason) : { steps: [], moved: [] };
  if (typeof accumulation === "string") return accumulation;
  return frame.whyNeeded(call, call) ?? { call, ...accumulation };
}

function makeLoop(fn: Func, sites: readonly Site[], inMemory: ReadonlySet<Local>): void {
  const header = fn.splitEdge(fn.splitEdge(fn.entry.successors[0]!).successors[0]!);
  const renamed = new Map<Value, Value>();
  const positions = new Map<Value, number>();
  fn.parameters.forEach((parameter, i) => {
    const name = fn.existingDefaultName(parameter);
    if (!name || sites.every(({ call }) => call.operands[i] === name)) return;
    const looped = fn.copyName(name);
    fn.replaceAllUses(name, looped);
    fn.addPhi(header, looped, () => name);
    renamed.set(name, looped);
    positions.set(looped, i);
  });
  const accumulators = addAccumulators(fn, header, sites);

  const profiled = fn.entry.successors[0]!.probability !== undefined;
  for (const site of sites) {
    const call = fn.current(site.call) as Call;
    const block = fn.blockOf(call);
    const build = new Builder(fn, { before: call });
    const next = accumulate(fn, build, site, accumulators, renamed);
    storeArguments(fn, build, call, inMemory);
    fn.splitAfter(call);
    fn.removeEdge(block.successors[0]!);
    fn.addEdge(
      block,
      header,
      { kind: "fallthru", probability: profiled ? 1 : undefined },
      ({ lhs }) => {
        if (lhs === accumulators.sum) return next.sum!;
        return lhs === accumulators.product
          ? next.product!
          : (call.operands[positions.get(lhs)!] as Value);
      },
    );
    fn.remove(call);
  }

  if (!accumulators.sum && !accumulators.product) return;
  for (const { terminator } of fn.blocks) {
    const returned = terminator?.kind === "return" ? terminator.operands[0] : undefined;
    if (!terminator || !returned) continue;
    const build = new Builder(fn, { before: terminator });
    const value = isValue(returned) ? returned : build.load(returned);
    fn.replace(terminator, make.return(finish(fn, build, value, accumulators)));
  }
}

function addAccumulators(fn: Func, header: Block, sites: readonly Site[]): Accumulators {
  const add = (hint: string, start: number, ...ops: string[]): Value | undefined => {
    if (!sites.some(({ steps }) => steps.some(({ op }) => ops.includes(op)))) return undefined;
    const type = accumulatorType(fn)!;
    const op = type.kind === "float" ? "float" : "convert";
    const initial = evaluate(fn, op, type, [int(cTypes(fn.layout).int, start)])!;
    return fn.addPhi(header, fn.newName(type, hint), () => initial).lhs;
  };
  return { sum: add("add_acc", 0, "plus", "minus"), product: add("mult_acc", 1, "mult", "negate") };
}

/** An argument that may lie in a parameter is saved first, as in `f (b, a)`. */
function storeArguments(fn: Func, build: Builder, call: Call, inMemory: ReadonlySet<Local>): void {
  const stores: [Local, Value | Place][] = [];
  fn.parameters.forEach((parameter, i) => {
    let argument = call.operands[i]!;
    if (!inMemory.has(parameter) || argument === parameter) return;
    if (isPlace(argument) && mayLieInParameter(argument)) {
      const saved = places.local(`${parameter.name}.next`, types.unqualified(parameter.type));
      build.add(make.store(saved, argument));
      argument = saved;
    }
    stores.push([parameter, argument]);
  });
  for (const [parameter, argument] of stores) build.add(make.store(parameter, argument));
}

function mayLieInParameter(place: Place): boolean {
  const object = places.objectOf(place);
  return object.kind === "local" ? object.isParameter : object.kind !== "global";
}
