/** `midend/pass`: all that a pass may use, built-in or not. See docs/api/. */
export * from "../ir/api.ts";
export * from "../passes/pass.ts";
export * from "../passes/rules/index.ts";
export * from "../passes/toolkit/index.ts";
