/** The functions and variables that a dump's functions share. It declares none of them. */
import { printable } from "../../../core/printable.ts";
import { builtinDeclaration, builtinNamed } from "../../../builtins/index.ts";
import type { DataLayout } from "../../../core/layout.ts";
import type { FunctionDeclaration, FunctionHeader, Variable } from "../../../core/program.ts";
import { functionType, voidType, withQualifier, type Type } from "../../../core/types.ts";
import type { FunctionSymbol, Global } from "../../../core/values.ts";
import { formatType } from "../print/format-type.ts";
import { standIn, TypeInference } from "./inference.ts";
import { withoutUid, type Dialect } from "./syntax.ts";

/** A type as the function `scope` spells it. */
export interface ScopedType {
  readonly scope: string;
  readonly type: Type;
}

export interface SharedVariable {
  readonly name: string;
  /** The `static` declarations of this name inside functions. */
  readonly declarations: ScopedType[];
  /** Whether a function mentions it and does not declare it. */
  isUndeclared: boolean;
  volatile: boolean;
  symbol?: Global;
}

export interface SharedFunction {
  readonly name: string;
  /** Whether the dump defines or calls it, which a name that only has its address taken is not. */
  isCertain: boolean;
  isCalled?: boolean;
  /** What a call assigns its result to. */
  result?: ScopedType | undefined;
  /** The most arguments that a call passes. */
  arguments: number;
  /** Whether the layout of the blocks shows that a call of it does not come back, or does. */
  stops: boolean;
  returns: boolean;
  symbol?: FunctionSymbol;
}

export class SharedSymbols {
  readonly layout: DataLayout;
  readonly types: TypeInference;
  /** The functions that the dump defines. Filled once types are known. */
  readonly headers = new Map<string, FunctionHeader>();
  readonly functions = new Map<string, SharedFunction>();
  /** The names that some function uses with no declaration, and so finds at file scope. */
  readonly fileScope = new Set<string>();
  readonly #variables = new Map<string, SharedVariable>();
  readonly #variableNames = new Set<string>();
  readonly #unique = new Set<SharedVariable>();

  constructor(layout: DataLayout) {
    this.layout = layout;
    this.types = new TypeInference(layout);
  }

  addFunction(name: string, isCertain: boolean): void {
    const known = this.functions.get(name);
    if (known) known.isCertain ||= isCertain;
    else this.functions.set(name, { name, isCertain, arguments: 0, stops: false, returns: false });
  }

  /** One for each spelling, so that `-uid` keeps apart those that share a name. */
  variable(text: string, dialect: Dialect): SharedVariable {
    let variable = this.#variables.get(text);
    if (!variable) {
      let name = withoutUid(text, dialect).replace(/^\*/, "");
      while (this.#variableNames.has(name) || this.functions.has(name)) {
        name += `.${this.#variables.size}`;
      }
      this.#variableNames.add(name);
      variable = { name, declarations: [], isUndeclared: false, volatile: false };
      // A uid, or the number of a compiler's own table, makes a name unique.
      if (dialect.uid || /\.\d+$/.test(text)) this.#unique.add(variable);
      this.#variables.set(text, variable);
    }
    return variable;
  }

  /** Whether one name may stand for several objects. Their accesses are then all kept. */
  #mayBeSeveral(variable: SharedVariable): boolean {
    const { declarations, isUndeclared } = variable;
    return declarations.length + Number(isUndeclared) > 1 && !this.#unique.has(variable);
  }

  /** Before inference. Ask only when every function's names are bound. */
  typeOf(variable: SharedVariable): ScopedType {
    const [first] = variable.declarations;
    if (!first) return { scope: "", type: standIn(variable.name) };
    if (!this.#mayBeSeveral(variable)) return first;
    return { scope: "", type: this.types.leaveOpen(standIn(variable.name)) };
  }

  global(variable: SharedVariable): Global {
    if (!variable.symbol) {
      const { name, declarations } = variable;
      const resolved = ({ scope, type }: ScopedType): Type => this.types.resolve(scope, type);
      const spellings = new Set(declarations.map((each) => formatType(resolved(each))));
      const agreed = spellings.size === 1 && !variable.isUndeclared ? declarations[0] : undefined;
      let type = resolved(agreed ?? this.typeOf(variable));
      if (variable.volatile || this.#mayBeSeveral(variable)) type = withQualifier(type, "volatile");
      variable.symbol = printable({ kind: "global", type, name });
    }
    return variable.symbol;
  }

  function(name: string): FunctionSymbol {
    const shared = this.functions.get(name)!;
    if (!shared.symbol) {
      const { result } = shared;
      const returned = result ? this.types.resolve(result.scope, result.type) : voidType;
      const type =
        (this.headers.get(name) ?? builtinDeclaration(name, this.layout))?.type ??
        functionType(returned, [], { prototyped: false });
      shared.symbol = printable({ kind: "function", type, name });
    }
    return shared.symbol;
  }

  /** Whether a function is known never to return, by its name, attributes or other calls. */
  neverReturns(name: string): boolean {
    const header = this.headers.get(name);
    if (header?.attributes.some((attribute) => attribute.name === "noreturn")) return true;
    return this.functions.get(name)?.stops || (!header && !!builtinNamed(name)?.noreturn);
  }

  /** The contents of each are unknown. */
  variables(): Variable[] {
    return [...this.#variables.values()].flatMap(({ symbol }): Variable[] => {
      if (!symbol) return [];
      const { name, type } = symbol;
      return [{ name, type, linkage: "external", attributes: [], defined: false }];
    });
  }

  declarations(): FunctionDeclaration[] {
    return [...this.functions.values()].flatMap(({ name, symbol, stops, returns }) => {
      const needsNone = name.startsWith(".") || builtinDeclaration(name, this.layout);
      if (!symbol || needsNone || this.headers.has(name)) return [];
      const attributes = stops && !returns ? [{ name: "noreturn", arguments: [] }] : [];
      return [{ name, type: symbol.type, linkage: "external" as const, attributes }];
    });
  }
}
