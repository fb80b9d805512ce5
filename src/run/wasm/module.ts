/** Modules of one exported function, and the part of the WebAssembly API that loads them. */
import { unsupported } from "../stop.ts";
import { Body } from "./body.ts";
import { kindCodes, unsignedLeb, type Code, type Kind } from "./instructions.ts";

/** In bytes. WebAssembly's interface for JavaScript sets this limit. */
const LARGEST_FUNCTION = 7_654_321;

export interface Signature {
  readonly parameters: readonly Kind[];
  readonly result?: Kind;
}

export interface WasmModule {
  readonly brand: "module";
}

export interface WasmMemory {
  readonly buffer: ArrayBuffer;
}

export type WasmFunction = (...args: number[]) => number;

export interface WasmTable {
  readonly length: number;
  grow(by: number): void;
  set(index: number, value: WasmFunction): void;
}

/** Node's type declarations leave it out. */
interface Engine {
  Module: new (bytes: Uint8Array) => WasmModule;
  Instance: new (module: WasmModule, imports: object) => { exports: { run: WasmFunction } };
  Memory: new (limits: { initial: number; maximum: number }) => WasmMemory;
  Table: new (limits: { element: "anyfunc"; initial: number }) => WasmTable;
}

export const engine: Engine = (globalThis as unknown as { WebAssembly: Engine }).WebAssembly;

const vector = (items: readonly Code[]): Code => [unsignedLeb(items.length), items];
const text = (name: string): Code => vector([...Buffer.from(name)]);

function bytesOf(code: Code): Uint8Array {
  const body = new Body(0);
  body.emit(code);
  return body.bytes();
}

function section(id: number, items: readonly Code[]): Code {
  return [id, vector([...bytesOf(vector(items))])];
}

function encodeSignature({ parameters, result }: Signature): Code {
  const kinds = (list: readonly Kind[]): Code => vector(list.map((kind) => kindCodes[kind]));
  return [0x60, kinds(parameters), kinds(result ? [result] : [])];
}

/**
 * Gives a maker of modules that import `memory`, the functions and perhaps `table`. Functions and
 * types are numbered in the order of `imports`, and the module's own comes last.
 */
export function moduleMaker(
  imports: Readonly<Record<string, Signature>>,
  own: Signature,
  importsTable: boolean = false,
): (body: Body) => WasmModule {
  const names = Object.keys(imports);
  const entry = (name: string, description: Code): Code => [text("host"), text(name), description];
  const entries = names.map((name, i) => entry(name, [0, i]));
  entries.push(entry("memory", [2, 0, 1]));
  if (importsTable) entries.push(entry("table", [1, 0x70, 0, 0]));
  const head = bytesOf([
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    section(1, [...Object.values(imports), own].map(encodeSignature)),
    section(2, entries),
    section(3, [names.length]),
    section(7, [[text("run"), 0, names.length]]),
  ]);
  return (body) => {
    const code = body.encode();
    if (code.length > LARGEST_FUNCTION) {
      throw unsupported("a function too large to compile, as one with many very wide integers is");
    }
    const count = bytesOf([1, unsignedLeb(code.length)]);
    const opening = bytesOf([10, unsignedLeb(count.length + code.length)]);
    return new engine.Module(Buffer.concat([head, opening, count, code]));
  };
}

export function instantiate(module: WasmModule, host: object): WasmFunction {
  return new engine.Instance(module, { host }).exports.run;
}
