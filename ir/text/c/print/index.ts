/**
 * Prints a program as GNU C that needs no header and no flag, and behaves alike at any `-O`.
 * It shares no code with the interpreter, so that each is a check of the other.
 */
import { InputError } from "../../../support/diagnostic.ts";
import type { Location } from "../../../core/location.ts";
import { hasAttribute, ownFunctions } from "../../../core/program.ts";
import type {
  FunctionDeclaration,
  FunctionDefinition,
  Program,
  Variable,
} from "../../../core/program.ts";
import { unqualified, type Type } from "../../../core/types.ts";
import { declaredPrototype } from "./calls.ts";
import { FunctionPrinter } from "./function.ts";
import { declare, NotInC } from "./types.ts";
import { quote, Unit } from "./unit.ts";
import { contentsOf } from "./variables.ts";

/** Those that bear on linking, start-up or the code made. Promises such as `pure` are left out. */
const KEPT_ATTRIBUTES = new Set(
  `weak used section visibility common constructor destructor noinline noclone noipa hot cold
   target naked aligned nocommon retain no_reorder noinit persistent tls_model symver
   externally_visible force_align_arg_pointer patchable_function_entry nocf_check cf_check
   no_stack_protector stack_protect no_split_stack no_instrument_function zero_call_used_regs`.split(
    /\s+/,
  ),
);
/** Types do not carry these, so functions that are defined here all get the usual convention. */
const CONVENTIONS = new Set("ms_abi sysv_abi regparm stdcall fastcall thiscall".split(" "));

/** Throws an `InputError` if the program holds an opaque statement or an unknown type. */
export function printC(program: Program): string {
  const unit = new Unit(program);
  const declarations: string[] = [];
  const definitions: string[] = [];
  const statics = new Map<string, string[]>();
  const defined = new Set<string>();

  for (const variable of program.variables) {
    if (hasAttribute(variable, "hard_register")) {
      // No code uses it, or `mention` refuses. It still keeps every function out of its register.
      const { name, type, assemblerName = name } = variable;
      const typed = explained(variable, variable, () =>
        declare(unit.types.of(type), unit.identifier(variable)),
      );
      declarations.push(`register ${typed} __asm__ (${quote(assemblerName)});`);
      continue;
    }
    if (!variable.defined) continue;
    defined.add(variable.name);
    const { type, initializer, owner } = explained(variable, variable, () =>
      contentsOf(unit, variable),
    );
    const identifier = unit.identifier(variable);
    const declarator = declare(type, `${isReadOnly(variable.type) ? "const " : ""}${identifier}`);
    const typed = `${hasAttribute(variable, "thread_local") ? "__thread " : ""}${declarator}`;
    const aligned = `aligned (${alignmentOf(variable)})`;
    const isStatic = variable.linkage === "static";
    if (owner === undefined) {
      const suffix = suffixOf(unit, variable, [aligned]);
      declarations.push(`${isStatic ? "static" : "extern"} ${typed}${suffix};`);
      definitions.push(`${isStatic ? "static " : ""}${typed}${initializer};`);
    } else {
      // It is defined in the function that has the labels; the assembler joins the two.
      const name = ` __asm__ (${quote(unit.linkName(variable))})`;
      declarations.push(`extern ${typed}${name};`);
      if (!statics.has(owner)) statics.set(owner, []);
      const attributes = attributeList(["used", ...keptAttributes(variable), aligned]);
      statics.get(owner)!.push(`static ${typed}${name}${attributes}${initializer};`);
    }
  }

  const define = (definition: FunctionDefinition): void => {
    const { name, type, linkage, semantics } = definition;
    const isCopy = linkage === "inline-only";
    const identifier = isCopy ? unit.inlineIdentifier(name) : unit.identifier(definition);
    const printer = explained(definition, definition, () => new FunctionPrinter(unit, definition));
    const text = explained(definition, printer, () =>
      printer.print(identifier, statics.get(name) ?? []),
    );
    const flags = printer.hasTailCall ? ["O2", "optimize-sibling-calls"] : [];
    if (!semantics.deleteNullPointerChecks) flags.push("no-delete-null-pointer-checks");
    if (semantics.roundingMath) flags.push("rounding-math");
    if (semantics.signalingNans) flags.push("signaling-nans");
    const extra = flags.length > 0 ? [`optimize (${flags.map(quote).join(", ")})`] : [];
    const isForced = isCopy && hasAttribute(definition, "always_inline");
    const storage = isForced ? "static __inline__ " : linkage === "external" ? "" : "static ";
    const suffix = isCopy
      ? attributeList(isForced ? ["always_inline"] : extra)
      : suffixOf(unit, definition, extra);
    declarations.push(`${storage}${declaredPrototype(unit, name, type, identifier)}${suffix};`);
    definitions.push(`\n${storage}${text}`);
    if (!isCopy) defined.add(name);
  };
  for (const definition of ownFunctions(program)) define(definition);
  for (const name of unit.inlined) define(unit.symbols.definition(name)!);

  const others = new Map(unit.mentioned);
  for (const symbol of [...program.declarations, ...program.variables]) {
    if (hasAttribute(symbol, "alias")) others.set(symbol.name, symbol);
  }
  for (const symbol of others.values()) {
    if (!defined.has(symbol.name)) declarations.push(externalDeclaration(unit, symbol));
  }
  const asm = program.asm.map((text) => `__asm__ (${quote(text)});`);
  const parts = [
    prologue(program),
    unit.types.definitions,
    unit.strings,
    declarations,
    asm,
    definitions,
  ];
  return `${parts.flatMap((lines) => (lines.length > 0 ? lines.join("\n") : [])).join("\n\n")}\n`;
}

function prologue({ layout }: Program): string[] {
  const hint = layout.target === "i386" ? "; compile it with -m32" : "";
  const lines = [
    `_Static_assert (sizeof (void *) == ${layout.pointerBits / 8}, ` +
      `"this file is for ${layout.pointerBits}-bit pointers${hint}");`,
    '#pragma GCC diagnostic ignored "-Wpsabi"',
    '#pragma GCC diagnostic ignored "-Wattribute-alias"',
  ];
  // Each operation rounds to its own type: x87 registers and fused multiply-adds would not.
  if (layout.target === "i386") lines.push('#pragma GCC target ("sse2", "fpmath=sse")');
  else if (layout.target !== "x86_64") lines.push('#pragma GCC optimize ("fp-contract=off")');
  return lines;
}

function externalDeclaration(unit: Unit, symbol: FunctionDeclaration | Variable): string {
  const identifier = unit.identifier(symbol);
  const { name, type } = symbol;
  const extra: string[] = [];
  for (const attribute of symbol.attributes) {
    const target = attribute.name === "alias" ? String(attribute.arguments[0]) : undefined;
    const meant = target && (unit.symbols.function(target) ?? unit.symbols.variable(target));
    if (meant) extra.push(`alias (${quote(unit.linkName(meant))})`);
    if (CONVENTIONS.has(attribute.name)) extra.push(attributeText(attribute));
  }
  const external = { ...symbol, linkage: "external" } as const;
  if (type.kind !== "function") {
    const storage = hasAttribute(symbol, "thread_local") ? "extern __thread" : "extern";
    return `${storage} char ${identifier}[]${suffixOf(unit, external, extra)};`;
  }
  if (unit.returnsTwice(name)) extra.push("returns_twice");
  if (hasAttribute(symbol, "noreturn")) extra.push("noreturn");
  const prototype = declaredPrototype(unit, name, type, identifier);
  return `${prototype}${suffixOf(unit, external, extra)};`;
}

/** The assembler name and attributes that follow a declarator. */
function suffixOf(
  unit: Unit,
  symbol: FunctionDeclaration | Variable,
  extra: readonly string[],
): string {
  const linkName = unit.linkName(symbol);
  const named = linkName === unit.identifier(symbol) ? "" : ` __asm__ (${quote(linkName)})`;
  return named + attributeList([...keptAttributes(symbol), ...extra]);
}

function keptAttributes({ attributes }: FunctionDeclaration | Variable): string[] {
  return attributes.filter(({ name }) => KEPT_ATTRIBUTES.has(name)).map(attributeText);
}

/**
 * GCC gives a large variable 16 bytes, and vectorized code counts on that. It does not if the
 * variable asks for an alignment, and in a section of its own more would leave gaps in a table.
 */
function alignmentOf(variable: Variable): number {
  const { type } = variable;
  const isExact = hasAttribute(variable, "section") || type.align !== unqualified(type).align;
  return isExact || type.size < 16 ? type.align : Math.max(type.align, 16);
}

function attributeText({ name, arguments: values }: Variable["attributes"][number]): string {
  // A section's name goes to the assembler as it stands.
  const text = (value: string | number): string =>
    typeof value === "number" ? String(value) : quote(value.replace(/[^\w.,=+$-]/g, "_"));
  return values.length === 0 ? name : `${name} (${values.map(text).join(", ")})`;
}

function attributeList(attributes: readonly string[]): string {
  return attributes.length === 0 ? "" : ` __attribute__ ((${attributes.join(", ")}))`;
}

function isReadOnly(type: Type): boolean {
  return type.kind === "array" ? isReadOnly(type.element) : !!type.const && !type.volatile;
}

function explained<T>(
  { name }: { readonly name: string },
  at: { readonly location?: Location | undefined },
  print: () => T,
): T {
  try {
    return print();
  } catch (error) {
    if (!(error instanceof NotInC)) throw error;
    const {
      mend = "a dump leaves out layouts and some statements, so give the C file if you have it",
    } = error;
    throw new InputError({
      message: `'${name}' cannot be written as C: ${error.message}`,
      ...(at.location && { location: at.location }),
      notes: [{ message: `${mend}; --emit=gimple can print any program` }],
    });
  }
}
