/**
 * Which objects each SSA name may point to, and which objects escape. The answer holds for the
 * whole function, and does not tell the members of an object apart.
 *
 * Names of every type take part, since a pointer can be copied as an integer or byte by byte.
 * Converting a pointer to an integer exposes its object: from then on any pointer that is made
 * from an integer may lead to it.
 */
import type { Builtin } from "../../builtins/index.ts";
import { callEffects } from "../effects.ts";
import type { Func } from "../../function/func.ts";
import { forEachOperand, walkOperand } from "../../core/operands.ts";
import { isComparison } from "../../core/operators.ts";
import { objectOf } from "../../core/places.ts";
import { hasAttribute } from "../../core/program.ts";
import { calleeName, type Assign, type Call, type Statement } from "../../core/statements.ts";
import { isPlace } from "../../core/values.ts";
import type { Local, NamedPlace, Operand, Place, SsaName, Value } from "../../core/values.ts";
import { ConstraintGraph, WORLD } from "./constraints.ts";
import { exposesAddresses } from "./exposure.ts";
import { ANYWHERE, OUTSIDE, Region, targetsOf } from "./objects.ts";
import type { MemoryObject, PointerTargets } from "./objects.ts";
import { summaryOf } from "./summary.ts";

/** On a static variable: no pointer to it is ever made, so only its name reaches it. */
export const UNALIASED = "unaliased";

const UNKNOWN = targetsOf([], OUTSIDE);

export class PointsTo {
  /** What each parameter points to, for those that have an object of their own. */
  readonly pointees = new Map<Local, MemoryObject>();
  readonly #fn: Func;
  readonly #graph: ConstraintGraph;
  readonly #versions: number;
  readonly #named = new Map<Local | string, MemoryObject>();
  readonly #known = new Map<SsaName | MemoryObject, PointerTargets>();
  readonly #constants: MemoryObject;
  /** Nodes for all that `pure` calls can reach, for the result, and for every `alloca`. */
  readonly #lent: number;
  readonly #result: number;
  readonly #stack: number;
  /** The node of the parameter that each pointee belongs to. */
  readonly #owners = new Map<MemoryObject, number>();
  readonly #differences: (readonly Value[])[] = [];
  /** The arguments of all calls but those of known builtins. */
  readonly #passed: Operand[] = [];
  #hasOpaque = false;
  #solved = false;

  /** With `argumentsApart`, every pointer parameter is given an object of its own. */
  constructor(fn: Func, argumentsApart: boolean) {
    this.#fn = fn;
    this.#versions = fn.versionLimit;
    const graph = (this.#graph = new ConstraintGraph(fn.versionLimit + 1));
    this.#constants = this.#newObject("constant", OUTSIDE, WORLD);
    [this.#lent, this.#result, this.#stack] = [graph.newNode(), graph.newNode(), graph.newNode()];
    graph.addLoad(this.#lent, this.#lent);
    for (const parameter of fn.parameters) {
      const { kind, restrict } = parameter.type;
      if (kind === "pointer" && (restrict || argumentsApart)) {
        const regions = argumentsApart ? 0 : Region.shared;
        this.pointees.set(parameter, this.#newObject("argument", regions, WORLD));
      }
      const name = fn.existingDefaultName(parameter);
      if (name) this.#pass(nodeOf(name), parameter);
    }
    fn.forEachStatement((statement) => this.#constrain(statement));
    if (this.#hasOpaque) for (const object of this.#named.values()) graph.escape(object);
    graph.solve();
    if (!argumentsApart && this.pointees.size > 0) {
      this.#followDifferences();
      this.#followForeignOffsets();
    }
    for (const object of graph.objects(this.#lent)) object.regions |= Region.lent;
    const returned = new Set(graph.objects(this.#result));
    for (const object of returned) {
      object.returned = true;
      for (const inner of graph.objects(object.contents)) returned.add(inner);
    }
    this.#solved = true;
  }

  /** Where a pointer may point. A name that was made after the analysis may point anywhere. */
  ofPointer(pointer: Value): PointerTargets {
    if (pointer.kind === "address") {
      const root = objectOf(pointer.place);
      const indirect = root.kind === "mem" || root.kind === "targetMem";
      return indirect ? this.ofPointer(root.pointer) : this.ofNamed(root);
    }
    if (pointer.kind !== "ssa") return UNKNOWN;
    if (pointer.version >= this.#versions) return ANYWHERE;
    let targets = this.#known.get(pointer);
    if (!targets) {
      const objects = this.#graph.objects(nodeOf(pointer));
      const open = this.#graph.open(nodeOf(pointer));
      targets = objects.length === 0 && open === 0 ? UNKNOWN : targetsOf(objects, open);
      this.#known.set(pointer, targets);
    }
    return targets;
  }

  ofNamed(place: NamedPlace): PointerTargets {
    const object = this.object(place);
    let targets = this.#known.get(object);
    if (!targets) {
      // The linker may give a variable with a second name the address of any other.
      const renamed = place.kind === "global" && this.#hasOtherName(place.name);
      targets = targetsOf([object], renamed ? OUTSIDE | Region.shared : 0);
      this.#known.set(object, targets);
    }
    return targets;
  }

  object(place: NamedPlace): MemoryObject {
    if (place.kind !== "local" && place.kind !== "global") return this.#constants;
    const key = place.kind === "local" ? place : place.name;
    let object = this.#named.get(key);
    if (object) return object;
    if (place.kind === "global") {
      const variable = this.#fn.program.variable(place.name);
      const unaliased = variable?.linkage === "static" && hasAttribute(variable, UNALIASED);
      const regions = unaliased ? Region.shared : OUTSIDE;
      object = this.#newObject("global", regions | (key === "errno" ? Region.errno : 0), WORLD);
    } else {
      // Nothing is known of a local that was made after the analysis.
      const regions = this.#solved ? Region.escaped : 0;
      object = this.#newObject("local", regions, this.#graph.newNode(), place);
      if (place.isParameter) this.#pass(object.contents, place);
    }
    this.#named.set(key, object);
    return object;
  }

  /** `node = the parameter's argument` */
  #pass(node: number, parameter: Local): void {
    const pointee = this.pointees.get(parameter);
    if (!pointee) return this.#graph.addOpen(node, Region.nonlocal);
    this.#graph.addObject(node, pointee);
    this.#owners.set(pointee, node);
  }

  /** `a + (b - a)` is `b`, so once `b - a` is known, a `restrict` `a` leads wherever `b` does. */
  #followDifferences(): void {
    const leads = (from: Value, to: Value): void => {
      for (const object of from.kind === "ssa" ? this.#graph.objects(nodeOf(from)).slice() : []) {
        const owner = this.#owners.get(object);
        if (owner !== undefined) this.#flow(owner, to);
      }
    };
    for (const [left, right] of this.#differences) {
      leads(left!, right!);
      leads(right!, left!);
    }
    this.#graph.solve();
  }

  /**
   * An offset that comes from a call, from memory or from a converted pointer may be `b - a` as
   * well, if the address in `a` has got there.
   */
  #followForeignOffsets(): void {
    const graph = this.#graph;
    const given = new Set(graph.objects(this.#lent));
    for (const operand of this.#passed)
      for (const object of graph.objects(this.#nodeFor(operand))) given.add(object);
    const isKnownOutside = (object: MemoryObject): boolean =>
      this.#owners.has(object) && (given.has(object) || (object.regions & Region.escaped) !== 0);
    const note = (pointer: Value, offset: Value | undefined): void => {
      if (pointer.kind !== "ssa" || offset?.kind !== "ssa") return;
      const isForeign = (graph.open(nodeOf(offset)) & Region.escaped) !== 0;
      if (isForeign && graph.objects(nodeOf(pointer)).some(isKnownOutside))
        graph.addOpen(nodeOf(pointer), OUTSIDE | Region.shared);
    };
    const noteIndex = (part: Operand): void => {
      if (part.kind === "targetMem") {
        note(part.pointer, part.index);
        note(part.pointer, part.index2);
      } else if (part.kind === "index") {
        const root = objectOf(part);
        if (root.kind === "mem" || root.kind === "targetMem") note(root.pointer, part.index);
      }
    };
    this.#fn.forEachStatement((statement) => {
      if (statement.kind === "debug") return;
      if (statement.kind === "assign" && statement.op === "pointer_plus")
        note(statement.lhs, statement.operands[1]);
      forEachOperand(statement, (operand) => walkOperand(operand, noteIndex));
    });
    graph.solve();
  }

  #hasOtherName(name: string): boolean {
    const variable = this.#fn.program.variable(name);
    if (!variable) return false;
    const renamed = variable.assemblerName !== undefined && variable.linkage !== "static";
    return renamed || hasAttribute(variable, "alias") || hasAttribute(variable, "weakref");
  }

  #newObject(
    kind: MemoryObject["kind"],
    regions: number,
    contents: number,
    local?: Local,
  ): MemoryObject {
    return { kind, local, regions: regions | Region.all, returned: false, contents };
  }

  #constrain(statement: Statement): void {
    switch (statement.kind) {
      case "assign":
        return this.#constrainAssign(statement);
      case "phi":
      case "load":
        for (const operand of statement.operands) this.#flow(nodeOf(statement.lhs), operand);
        return;
      case "store":
        return this.#assign(statement.lhs, this.#nodeFor(statement.operands[0]));
      case "call":
        return this.#constrainCall(statement);
      case "return":
        for (const operand of statement.operands) this.#flow(this.#result, operand);
        return;
      case "asm":
      case "opaque":
        this.#hasOpaque ||= statement.kind === "opaque";
        forEachOperand(statement, (operand) => {
          if (isPlace(operand)) this.#flowAddress(WORLD, operand);
          else this.#flow(WORLD, operand);
        });
        for (const output of statement.outputs) this.#assign(output, WORLD);
        return;
      case "clobber":
        return this.#mention(statement.lhs);
      case "cond":
      case "switch":
        for (const operand of statement.operands) this.#mention(operand);
        return;
      case "goto":
      case "predict":
      case "debug":
        return;
    }
  }

  #mention(outer: Operand): void {
    if (outer.kind === "ssa" || outer.kind === "int") return;
    walkOperand(outer, (operand) => void (operand.kind === "local" && this.object(operand)));
  }

  #constrainAssign({ op, lhs, operands }: Assign): void {
    const to = nodeOf(lhs);
    if (op === "pointer_diff") return void this.#differences.push(operands);
    if (isComparison(op)) return;
    const first = operands[0];
    if (op === "pointer_plus" && first!.kind !== "int") return this.#flow(to, first!);
    if (op === "convert" || op === "view_convert" || op === "pointer_plus") {
      const from = first!.type.kind;
      const into = lhs.type.kind;
      if (from !== "pointer" || into !== "pointer" || op === "pointer_plus") {
        const exposes = from === "pointer" || from === "unknown";
        if (exposes) this.#flow(WORLD, first!);
        if (exposes || into === "pointer" || into === "unknown") this.#graph.addOpen(to, OUTSIDE);
      }
    }
    for (const operand of operands) this.#flow(to, operand);
  }

  #constrainCall(call: Call): void {
    const graph = this.#graph;
    const { builtin, reads, writes, allocates } = callEffects(this.#fn, call);
    const result = call.lhs?.kind === "ssa" ? nodeOf(call.lhs) : graph.newNode();
    if (call.lhs && call.lhs.kind !== "ssa") this.#assign(call.lhs, result);
    if (builtin && builtin.effects !== "any" && builtin.name !== ".ASSUME") {
      return this.#constrainBuiltin(call, builtin, result);
    }
    if (this.pointees.size > 0) this.#passed.push(...call.operands);
    const into = reads === "nothing" ? result : writes === "anything" ? WORLD : this.#lent;
    const borrows = into === WORLD ? summaryOf(this.#fn, call)?.borrows : undefined;
    if (into !== WORLD && exposesAddresses(this.#fn.program, calleeName(call) ?? "")) {
      for (const operand of call.operands) this.#flow(WORLD, operand);
    }
    call.operands.forEach((operand, i) => {
      if (!borrows?.includes(i)) return this.#flow(into, operand);
      // The callee keeps no pointer to the object, but may do as it likes with those in it.
      const argument = this.#nodeFor(operand);
      graph.addLoad(WORLD, argument);
      graph.addStore(argument, WORLD);
    });
    if (allocates && into === WORLD) {
      // An allocator of the program's own may well keep a list of what it hands out.
      graph.addObject(result, this.#newObject("heap", Region.escaped, WORLD));
    } else {
      graph.addCopy(result, into);
      graph.addOpen(result, OUTSIDE);
    }
  }

  #constrainBuiltin(call: Call, builtin: Builtin, result: number): void {
    const { name, allocation, frees, stores, effects } = builtin;
    const graph = this.#graph;
    const [first, second] = call.operands;
    if (allocation) {
      const kind = allocation.region;
      const object = this.#newObject(kind, 0, graph.newNode());
      graph.addObject(result, object);
      if (kind === "stack") graph.addObject(this.#stack, object);
      if (allocation.contents === "copied") graph.addLoad(object.contents, this.#nodeFor(first!));
      if (frees) this.#flow(result, first!);
    } else if (name === "stack_save") graph.addCopy(result, this.#stack);
    else if (effects === "const") for (const operand of call.operands) this.#flow(result, operand);
    else {
      if (first && call.lhs?.type.kind === "pointer") this.#flow(result, first);
      if (stores === "byte") graph.addStore(this.#nodeFor(first!), this.#nodeFor(second!));
      else if (stores === "copy" || stores === "append") {
        const bytes = graph.newNode();
        graph.addLoad(bytes, this.#nodeFor(second!));
        graph.addStore(this.#nodeFor(first!), bytes);
      }
      for (const operand of call.operands) this.#mention(operand);
    }
  }

  /** `target = from` */
  #assign(target: SsaName | Place, from: number): void {
    if (target.kind === "ssa") return this.#graph.addCopy(nodeOf(target), from);
    const root = objectOf(target);
    if (root.kind === "mem" || root.kind === "targetMem") {
      this.#graph.addStore(this.#pointerNode(root.pointer), from);
    } else this.#graph.addCopy(this.object(root).contents, from);
  }

  /** `to = operand`, where a place stands for what it holds. */
  #flow(to: number, operand: Operand): void {
    const graph = this.#graph;
    if (operand.kind === "ssa") graph.addCopy(to, nodeOf(operand));
    else if (operand.kind === "address") this.#flowAddress(to, operand.place);
    else if (operand.kind === "int") {
      if (operand.type.kind === "pointer" && operand.value !== 0n) graph.addOpen(to, OUTSIDE);
    } else if (operand.kind === "literal") graph.addOpen(to, OUTSIDE);
    else if (isPlace(operand)) {
      const root = objectOf(operand);
      if (root.kind === "mem" || root.kind === "targetMem") {
        graph.addLoad(to, this.#pointerNode(root.pointer));
      } else graph.addCopy(to, this.object(root).contents);
    }
  }

  /** `to = &place` */
  #flowAddress(to: number, place: Place): void {
    const root = objectOf(place);
    if (root.kind === "mem" || root.kind === "targetMem") {
      this.#graph.addCopy(to, this.#pointerNode(root.pointer));
    } else {
      this.#graph.addObject(to, this.object(root));
      if (root.kind === "global" && this.#hasOtherName(root.name)) this.#graph.addOpen(to, OUTSIDE);
    }
  }

  #pointerNode(pointer: Value): number {
    return pointer.kind === "ssa" ? nodeOf(pointer) : WORLD;
  }

  #nodeFor(operand: Operand): number {
    if (operand.kind === "ssa") return nodeOf(operand);
    const node = this.#graph.newNode();
    this.#flow(node, operand);
    return node;
  }
}

function nodeOf(name: SsaName): number {
  return name.version + 1;
}
