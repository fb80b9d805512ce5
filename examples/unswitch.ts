import { cleanUp, definePass, isLoopInvariant, loops, make } from "midend/pass";
import { mayBeUninitialized, mayTrap, versionLoop, whyLoopNotCopyable } from "midend/pass";
import type { Cond, Func, Loop, PassContext } from "midend/pass";

/**
 * Tests once, in front of a loop, what the loop would test in every round.
 *
 *     while (…) { if (c) A; else B; }   =>   if (c) while (…) A; else while (…) B;
 */
export const unswitch = definePass({
  name: "unswitch-loops",
  summary: "move invariant tests out of loops",
  parameters: { "max-unswitch-insns": 50, "max-unswitches": 8 },
  run(fn, context) {
    // Each step outdates the loops, so ask for them again.
    for (let left = context.parameter("max-unswitches"); left > 0; left--)
      if (!loops(fn).all.some((loop) => unswitchLoop(fn, loop, context))) break;
  },
});

function unswitchLoop(fn: Func, loop: Loop, context: PassContext): boolean {
  const test = loop.children.length === 0 ? invariantTest(fn, loop) : undefined;
  if (!test) return false;
  const size = loop.blocks.reduce((sum, block) => sum + block.statements.length, 0);
  const isLarge = size > context.parameter("max-unswitch-insns");
  const reason = isLarge ? "it is too large" : whyLoopNotCopyable(fn, loop);
  if (reason) context.missed(test)`not unswitching ${loop.number}: ${reason}`;
  if (reason || !context.allow(test)) return false;

  context.optimized(test)`unswitching loop ${loop.number} on ${test}`;
  context.count("Loops unswitched");
  const block = fn.blockOf(test);
  const onTrue = block.successor("true")!;
  const guard = make.cond(test.op, ...test.operands);
  const { blocks } = versionLoop(fn, loop, guard, onTrue.probability);
  fn.takeEdge(onTrue);
  fn.takeEdge(blocks.get(block)!.successor("false")!);
  cleanUp(fn);
  return true;
}

/** The loop may never have reached the test, so to make it early must be harmless. */
function invariantTest(fn: Func, loop: Loop): Cond | undefined {
  for (const { terminator: test } of loop.blocks) {
    if (test?.kind !== "cond" || mayTrap(fn, test)) continue;
    const isEarly = test.operands.every((each) => isLoopInvariant(fn, loop, each));
    if (isEarly && !test.operands.some((each) => mayBeUninitialized(fn, each))) return test;
  }
  return undefined;
}
