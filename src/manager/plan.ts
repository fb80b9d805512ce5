/** Turns the options into the exact list of what will run, and refuses what makes no sense. */
import { isPass, PASS_NAME } from "../../passes/mark.ts";
import { UsageError } from "../../ir/support/diagnostic.ts";
import type { Program } from "../../ir/core/program.ts";
import { didYouMean } from "../../ir/support/suggest.ts";
import type { PassOptions } from "../../passes/options.ts";
import type { Pass } from "../../passes/pass.ts";
import {
  builtinPasses,
  levelEntries,
  levelFlags,
  levels,
  otherGccPasses,
  type Level,
  type PipelineEntry,
} from "../../passes/pipeline.ts";
import { WarningSettings } from "../../passes/warning-settings.ts";
import type { OptimizeOptions } from "./options.ts";
import { editFlags, listEdits, replacedTwice, splitOrdering, type Edit } from "./pipeline-edits.ts";
import { parsePassList } from "./pass-list.ts";

/** One place of a pass in a pipeline. */
export interface Instance {
  readonly kind: "instance";
  /** `dce2`, or `dce` if the pass has one place only. */
  name: string;
  readonly passName: string;
  /** Absent where GCC has a pass that we lack. */
  readonly pass: Pass | undefined;
  /** The groups around it, outermost first. */
  readonly groups: readonly string[];
  /** Why a group around it is off, if one is. */
  readonly groupOff: string | undefined;
  /** It stands where a level has a pass of its name, and no list names it. */
  readonly isOfLevel: boolean;
  /** An edit that is no part of the pass list's own text put it here. */
  isOfOptions: boolean;
  /** The number in its dump's name. */
  number: number;
  /** Why it does not run, if it does not. */
  off: string | undefined;
  readonly offFor: Set<string>;
  /** A later pass requires what it provides, so `startwith` does not skip it. */
  needed: boolean;
}

export type PlanNode = Instance | { readonly kind: "repeat"; readonly nodes: readonly PlanNode[] };

/** The manager's own parameter. */
export const REPEAT_ROUNDS = "max-repeat-rounds";

/** In a pass list, it asks every pass for small code, as `-Os` does. It runs nothing. */
export const FOR_SIZE = "optsize";

export class Plan {
  readonly nodes: readonly PlanNode[];
  readonly instances: readonly Instance[] = [];
  readonly options: PassOptions;
  /** Those that the user set. */
  readonly parameters: ReadonlyMap<string, number>;
  readonly initialProperties: readonly string[];
  /** The built-in passes and the user's, by name. */
  readonly passes = new Map(builtinPasses.map((pass) => [pass.name, pass]));
  /** The name of each pass's last instance. */
  readonly lastInstances = new Map<Pass, string>();
  readonly #program: Program;
  readonly #spliced: Level[] = [];

  constructor(program: Program, given: OptimizeOptions) {
    this.#program = program;
    this.initialProperties = [...new Set(["cfg", "ssa", ...(given.properties ?? [])])];
    for (const pass of given.plugins ?? []) this.#register(pass);
    if (given.level !== undefined && !isLevel(given.level)) {
      throw new UsageError(`there is no level '${given.level}'; there are ${levels.join(", ")}`);
    }
    const { passes = [given.level ?? "O2"] } = given;
    const text = typeof passes === "string" ? splitOrdering(passes) : undefined;
    const entries = text ? parsePassList(text.list) : (passes as readonly PipelineEntry[]);
    const optionEdits = listEdits(given);
    const edits = [...(text?.edits ?? []), ...optionEdits];
    const is64Bit = program.layout.target === "x86_64";
    const sse41 = given.target?.sse41 ?? false;
    this.options = {
      ...given,
      warnings: new WarningSettings(given.warnings ?? [], program),
      optimizeSize:
        given.optimizeSize ??
        (given.level === "Os" || entries.includes("Os") || entries.includes(FOR_SIZE)),
      flags: { ...levelFlags[given.level ?? "O2"], ...given.flags },
      target: {
        sse2: given.target?.sse2 ?? (sse41 || is64Bit),
        sse41,
        stv: given.target?.stv ?? true,
      },
    };
    this.nodes = this.#expand(entries, [], undefined);
    this.instances = instancesOf(this.nodes);
    // A level keeps GCC's names if it stands alone, or if edits name its instances.
    const isAlone = entries.length === 1 && typeof entries[0] === "string";
    const keepsNames = this.#spliced.length === 1 && (isAlone || edits.length > 0);
    nameInstances(this.instances, (each) => keepsNames && each.isOfLevel);
    if (edits.length > 0) {
      const named = new Set(this.instances);
      this.nodes = this.#edited(edits, optionEdits, named);
      this.instances = instancesOf(this.nodes);
      nameInstances(this.instances, (each) => named.has(each), named);
    }
    let number = 1;
    for (const instance of this.instances) {
      if (!instance.pass) continue;
      instance.number = ++number;
      this.lastInstances.set(instance.pass, instance.name);
    }
    for (const request of given.disable ?? []) this.#disable(request);
    this.#checkProperties();
    this.parameters = this.#parameters(given.parameters ?? {});
  }

  /** Whether we or GCC have a pass of that name, with or without an instance's number. */
  knows(name: string): boolean {
    const names = this.#knownNames();
    return names.includes(name) || names.includes(name.replace(/\d+$/, ""));
  }

  /** `there is no pass 'x'`, with the likely one. */
  unknown(name: string): string {
    const suggestion = didYouMean(name, [
      ...this.passes.keys(),
      ...this.instances.filter((each) => each.pass).map((each) => each.name),
    ]);
    return `there is no pass '${name}'${suggestion || "; 'midend passes' lists them"}`;
  }

  /** The instances that a flag's name means: one, or all of a pass. An unknown name is refused. */
  named(name: string, flag: string): Instance[] {
    const exact = this.instances.filter((each) => each.name === name);
    const others = this.instances.filter(
      (each) =>
        each.name !== name &&
        (each.passName === name || (`${each.name}1` === name && each.name === each.passName)),
    );
    const all = [...exact, ...others];
    if (all.length === 0 && !this.knows(name))
      throw new UsageError(`${flag}: ${this.unknown(name)}`);
    return all;
  }

  #knownNames(): string[] {
    const gcc = levelEntries("O2").flatMap((entry) => [entry.pass, entry.group]);
    const groups = this.instances.flatMap((each) => each.groups);
    return [
      ...this.passes.keys(),
      ...groups,
      ...gcc,
      ...otherGccPasses,
      "ssa",
      "optimized",
      "expand",
    ];
  }

  #register(pass: Pass): void {
    if (!isPass(pass)) throw new UsageError("a pass must be made by definePass");
    const objection = whyNotPassName(pass.name);
    if (objection) throw new UsageError(objection);
    this.passes.set(pass.name, pass);
  }

  #expand(
    entries: readonly PipelineEntry[],
    groups: readonly string[],
    off: string | undefined,
  ): PlanNode[] {
    const add = (
      name: string,
      passName: string,
      pass: Pass | undefined,
      within = groups,
    ): Instance => {
      const flag = pass?.flag ?? `tree-${passName}`;
      const switchedOff = this.options.flags[flag] === false ? `-fno-${flag}` : undefined;
      return {
        kind: "instance",
        name,
        passName,
        pass,
        groups: within,
        groupOff: off,
        isOfLevel: within !== groups,
        isOfOptions: false,
        number: 0,
        off: off ?? switchedOff ?? pass?.gate?.(this.options, this.#program),
        offFor: new Set(),
        needed: false,
      };
    };
    return entries.flatMap((entry): PlanNode | PlanNode[] => {
      if (typeof entry === "string") {
        if (entry === FOR_SIZE) return [];
        if (isLevel(entry)) {
          this.#spliced.push(entry);
          const isAskedFor = (name: string): boolean =>
            this.options.flags[this.passes.get(name)?.flag ?? `tree-${name}`] === true;
          return levelEntries(entry, isAskedFor).map(({ instance, pass, group }) =>
            add(instance, pass, this.passes.get(pass), [...groups, group]),
          );
        }
        if (/[(),]/.test(entry)) return this.#expand(parsePassList(entry), groups, off);
        const pass = this.passes.get(entry);
        if (pass) return add(entry, entry, pass);
        const bare = entry.replace(/\d+$/, "");
        if (this.passes.has(bare))
          throw new UsageError(`'${entry}' is an instance; a pass list takes the pass, '${bare}'`);
        if (this.knows(entry))
          throw new UsageError(
            `GCC's pass '${entry}' is not simulated; 'midend passes' lists those that are`,
          );
        throw new UsageError(this.unknown(entry));
      }
      if (typeof entry === "object" && entry !== null && !isPass(entry)) {
        if ("repeat" in entry)
          return { kind: "repeat", nodes: this.#expand(entry.repeat, groups, off) };
        if ("group" in entry) {
          return this.#expand(
            entry.passes,
            [...groups, entry.group],
            off ?? entry.gate?.(this.options, this.#program),
          );
        }
      }
      this.#register(entry);
      return add(entry.name, entry.name, entry);
    });
  }

  /** The nodes with the edits made. A pass that replaces an instance of itself is added to `named`. */
  #edited(edits: readonly Edit[], ofOptions: readonly Edit[], named: Set<Instance>): PlanNode[] {
    const editsAt = new Map<Instance, Edit[]>();
    for (const edit of edits)
      for (const instance of this.#placesOf(edit, edits))
        editsAt.set(instance, [...(editsAt.get(instance) ?? []), edit]);

    const rewrite = (nodes: readonly PlanNode[]): PlanNode[] =>
      nodes.flatMap((node): PlanNode[] => {
        if (node.kind === "repeat") return [{ kind: "repeat", nodes: rewrite(node.nodes) }];
        const here = (kind: Edit["kind"]): Edit[] =>
          editsAt.get(node)?.filter((edit) => edit.kind === kind) ?? [];
        const expand = (edit: Edit): PlanNode[] => {
          const added = this.#expand(edit.entries, node.groups, node.groupOff);
          for (const each of instancesOf(added)) each.isOfOptions = ofOptions.includes(edit);
          return added;
        };
        const [replacement, another] = here("replace");
        if (another) throw replacedTwice(node.name);
        const before = here("insertBefore").flatMap(expand);
        const instead = replacement ? expand(replacement) : [node];
        const heir = instancesOf(instead).find((each) => each.passName === node.passName);
        if (heir) named.add(Object.assign(heir, { name: node.name }));
        return [...before, ...instead, ...here("insertAfter").flatMap(expand)];
      });
    return rewrite(this.nodes);
  }

  #placesOf({ kind, at, entries }: Edit, edits: readonly Edit[]): Instance[] {
    const flag = editFlags[kind];
    const words = (list: Edit["entries"]): string[] =>
      list.flatMap((each) =>
        typeof each === "string" ? each.split(/[(),\s]/) : "name" in each ? each.name : [],
      );
    const forSize = words(entries).find((word) => word === FOR_SIZE || word === "Os");
    if (forSize)
      throw new UsageError(`${flag}: '${forSize}' holds for a whole pipeline; give -Os instead`);
    const found = this.named(at, flag);
    if (found.length > 0) return found;
    const alike = this.instances.filter((each) => each.passName === at.replace(/\d+$/, ""));
    const inserter = edits.find((edit) => words(edit.entries).includes(at));
    const mend = inserter
      ? `edits name the instances that it has without them, so give one list at '${inserter.at}'`
      : alike.length > 0
        ? `it has ${alike.map((each) => each.name).join(", ")}`
        : this.instances.length > 0
          ? "-fdump-passes lists its instances"
          : "it is empty, so give -O2";
    throw new UsageError(`${flag}: this pipeline has no '${at}'; ${mend}`);
  }

  #disable(request: string): void {
    const [name = "", functions] = request.split(/=(.*)/s);
    for (const instance of this.named(name, `-fdisable-tree-${name}`)) {
      if (functions === undefined) instance.off = `-fdisable-tree-${name}`;
      else for (const each of functions.split(",")) instance.offFor.add(each);
    }
  }

  #checkProperties(): void {
    const providers = new Map<string, Instance | undefined>(
      this.initialProperties.map((each) => [each, undefined]),
    );
    for (const instance of this.instances) {
      if (!instance.pass || instance.off) continue;
      const { requires = [], destroys = [], provides = [] } = instance.pass;
      for (const property of requires) {
        if (!providers.has(property)) {
          const able = [...this.passes.values()].find((pass) => pass.provides?.includes(property));
          const mend = able ? `run '${able.name}' before it` : "no pass provides it";
          throw new UsageError(
            `pass '${instance.name}' requires the property '${property}'; ${mend}`,
          );
        }
        const provider = providers.get(property);
        if (provider) provider.needed = true;
      }
      for (const property of destroys) providers.delete(property);
      for (const property of provides)
        if (!providers.has(property)) providers.set(property, instance);
    }
  }

  #parameters(given: Readonly<Record<string, number>>): Map<string, number> {
    const values = new Map([[REPEAT_ROUNDS, 100]]);
    for (const pass of this.passes.values()) {
      for (const [name, value] of Object.entries(pass.parameters ?? {})) values.set(name, value);
    }
    const chosen = new Map([[REPEAT_ROUNDS, 100]]);
    for (const [name, value] of Object.entries(given)) {
      if (!values.has(name)) {
        throw new UsageError(
          `there is no parameter '${name}'${didYouMean(name, values.keys()) || "; 'midend passes' lists them"}`,
        );
      }
      if (!Number.isSafeInteger(value) || value < 0)
        throw new UsageError(`the parameter '${name}' needs a whole number, 0 or more`);
      chosen.set(name, value);
    }
    return chosen;
  }
}

/** Why a pass cannot have a name, if it cannot. */
export function whyNotPassName(name: string): string | undefined {
  if (!PASS_NAME.test(name))
    return `a pass's name is a letter, then letters, digits, '_' or '-'; '${name}' is not`;
  const isReserved = ["all", "ssa", "optimized", "repeat", FOR_SIZE, ...levels].includes(name);
  return isReserved ? `a pass cannot be called '${name}', which flags use; rename it` : undefined;
}

function instancesOf(nodes: readonly PlanNode[]): Instance[] {
  return nodes.flatMap((node) => (node.kind === "repeat" ? instancesOf(node.nodes) : node));
}

/**
 * Names the instances that `isNamed` refuses: `mine` if it is the only one, else `mine1`, `mine2`. The
 * numbers go on after those of the named ones and of `earlier`, so a `dce` added to -O2 is `dce8`.
 */
function nameInstances(
  instances: readonly Instance[],
  isNamed: (each: Instance) => boolean,
  earlier: Iterable<Instance> = instances.filter(isNamed),
): void {
  const highest = new Map<string, number>();
  for (const { name, passName } of earlier)
    highest.set(
      passName,
      Math.max(highest.get(passName) ?? 0, Number(name.slice(passName.length) || 1)),
    );
  const unnamed = instances.filter((each) => !isNamed(each));
  const totals = new Map<string, number>();
  for (const { passName } of unnamed) totals.set(passName, (totals.get(passName) ?? 0) + 1);
  for (const instance of unnamed) {
    const { passName } = instance;
    const number = (highest.get(passName) ?? 0) + 1;
    instance.name = number === 1 && totals.get(passName) === 1 ? passName : `${passName}${number}`;
    highest.set(passName, number);
  }
}

function isLevel(name: string): name is Level {
  return (levels as readonly string[]).includes(name);
}
