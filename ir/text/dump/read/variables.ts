/** The locals and SSA names of one function, made once for each declaration and binding. */
import type { Func } from "../../../function/func.ts";
import { sameType, withQualifier, type Type } from "../../../core/types.ts";
import { local, type Local, type SsaName } from "../../../core/values.ts";
import type { Numbering } from "../../numbering.ts";
import type { LocalBinding, Scope, SsaBinding } from "./scope.ts";
import type { Declaration } from "./syntax.ts";

export class Variables {
  /** Default names that are no argument and may still have a value, such as a static chain. */
  readonly inputs: SsaName[] = [];
  readonly #scope: Scope;
  readonly #inMemory = new Map<Declaration, LocalBinding>();
  readonly #locals = new Map<Declaration, Local>();
  readonly #names = new Map<SsaBinding, SsaName>();
  readonly #numbering: Numbering;

  constructor(scope: Scope, numbering: Numbering) {
    this.#scope = scope;
    this.#numbering = numbering;
    for (const binding of scope.bindings.values()) {
      if (binding.kind === "local") this.#inMemory.set(binding.declaration, binding);
    }
  }

  #resolve(type: Type): Type {
    return this.#scope.shared.types.resolve(this.#scope.name, type);
  }

  local(declaration: Declaration): Local {
    let variable = this.#locals.get(declaration);
    if (!variable) {
      const binding = this.#inMemory.get(declaration);
      const type = this.#resolve((binding ?? declaration).type);
      const name = this.#scope.plain(declaration.name);
      const isParameter = declaration.storage === "parameter";
      variable = local(name, binding?.merged ? withQualifier(type, "volatile") : type, isParameter);
      this.#locals.set(declaration, variable);
    }
    return variable;
  }

  /** Makes every name that the text has, so that new ones can take the versions above. */
  makeNames(fn: Func): void {
    const { bindings, syntax } = this.#scope;
    const names = [...bindings.values()].filter((binding) => binding.kind === "ssa");
    const versions = names.map(({ version }) => version);
    const { renumber } = this.#numbering.of("SSA version", versions, syntax.length);
    for (const binding of names) {
      const version = renumber(binding.version, binding.at);
      this.#names.set(binding, this.#make(fn, { ...binding, version }));
      fn.versionLimit = Math.max(fn.versionLimit, version + 1);
    }
  }

  ssa(binding: SsaBinding): SsaName {
    return this.#names.get(binding)!;
  }

  #make(fn: Func, { stem, version, isDefault, type: declared, candidates }: SsaBinding): SsaName {
    const type = this.#resolve(declared);
    const hint = stem || undefined;
    const fitting = (declarations: readonly Declaration[]): Declaration[] =>
      declarations.filter((each) => sameType(this.#resolve(each.type), type));
    const [match] = fitting(candidates);
    if (!isDefault) {
      const variable = match && !this.#inMemory.has(match) ? this.local(match) : undefined;
      return fn.newName(variable?.type ?? type, variable ?? hint, version);
    }
    // An uninitialized local may as well hold the argument of the parameter that shares its name.
    const parameter = candidates.find(({ storage }) => storage === "parameter");
    const mayBeArgument = parameter && (!match || match === parameter || type.kind === "unknown");
    if (mayBeArgument) return fn.defaultName(this.local(parameter), version);
    if (candidates.length > 0) {
      const isOwn = match && !this.#inMemory.has(match);
      return isOwn
        ? fn.defaultName(this.local(match), version)
        : fn.undefinedName(type, hint, version);
    }
    const unnamed = hint
      ? []
      : this.#scope.syntax.parameters.filter(({ name }) => /^D\./.test(name));
    if (!hint && unnamed.length === 0) return fn.undefinedName(type, hint, version);
    const [only, another] = fitting(unnamed);
    if (only && !another) return fn.defaultName(this.local(only), version);
    const input = fn.newName(type, hint, version);
    this.inputs.push(input);
    return input;
  }
}
