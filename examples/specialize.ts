import { calleeName, definePass, inspect, make, places, whyNotClonable } from "midend/pass";
import type { Call, FunctionDefinition, IntConstant, Symbols } from "midend/pass";

/**
 * Gives a call that passes constants a copy of its callee in which they are known, if the callee
 * branches on them. Later passes then fold those branches.
 *
 *     draw (p, 1);   =>   draw.constprop.0 (p);
 */
export const specialize = definePass({
  name: "specialize",
  summary: "clone functions for the constants that they are called with",
  parameters: { "max-clones": 64 },
  runOnProgram(editor, { parameter }) {
    const clones = new Map<string, FunctionDefinition>();
    for (const caller of editor.program.functions) {
      editor.edit(caller.name, (fn, { allow, count, missed, optimized }) => {
        for (const call of fn.statements()) {
          if (call.kind !== "call") continue;
          const callee = editor.symbols.definition(calleeName(call) ?? "");
          if (!callee || callee.name === fn.name || callee.linkage === "inline-only") continue;
          const bind = decidingConstants(call, callee, editor.symbols);
          if (!bind.some(Boolean)) continue;

          const key = `${callee.name} (${bind.join(", ")})`;
          const isFull = !clones.has(key) && clones.size >= parameter("max-clones");
          const reason = isFull ? "--param max-clones limit reached" : whyNotClonable(callee);
          if (reason) missed(call)`not specializing ${callee.name}: ${reason}`;
          if (reason || !allow(call)) continue;

          const clone =
            clones.get(key) ?? editor.cloneFunction(callee.name, { suffix: "constprop", bind });
          clones.set(key, clone);
          optimized(call)`calling ${clone.name} for ${key}`;
          count("Calls specialized");
          const others = call.operands.filter((_, i) => !bind[i]);
          fn.replace(call, make.call(call.lhs, places.callee(clone, fn.layout), ...others));
        }
      });
    }
  },
});

/** For each argument: itself, if it is an integer constant that the callee branches on. */
function decidingConstants(
  call: Call,
  callee: FunctionDefinition,
  program: Symbols,
): (IntConstant | undefined)[] {
  if (call.operands.length !== callee.parameters.length) return [];
  return inspect(callee, program, (fn) =>
    call.operands.map((argument, i) => {
      const name = fn.existingDefaultName(fn.parameters[i]!);
      if (argument.kind !== "int" || name?.type.kind !== argument.type.kind) return undefined;
      return fn.uses(name).some(({ kind }) => kind === "cond" || kind === "switch")
        ? argument
        : undefined;
    }),
  );
}
