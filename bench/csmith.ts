// Compares midend with native builds on random programs from csmith.
//
//     npx tsx bench/csmith.ts [--count=1000] [--first=1] [--jobs=2] [--modes=O0,O2,optimized,c] [-- FLAG...]
//
// With --loops, the programs come from support/loop-programs.ts instead.
// The modes are those of support/differential.ts. FLAGs go to midend and to GCC, as -m32 does.
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { parseArgs } from "node:util";
import { compareWithNative, csmithProgram, generatedProgram } from "./support/differential.ts";

const { values, positionals: flags } = parseArgs({
  allowPositionals: true,
  options: {
    count: { type: "string", default: "1000" },
    first: { type: "string", default: "1" },
    jobs: { type: "string", default: "2" },
    modes: { type: "string", default: "O0,O2,optimized,c" },
    loops: { type: "boolean" },
    worker: { type: "boolean" },
  },
});
const modes = values.modes.split(",");

if (values.worker) {
  for await (const seed of createInterface({ input: process.stdin })) {
    const program = (values.loops ? generatedProgram : csmithProgram)(Number(seed), flags);
    console.log(JSON.stringify(program ? compareWithNative(program, modes, Number(seed)) : null));
  }
} else {
  let [next, started, failed, endless] = [Number(values.first), 0, 0, 0];
  const work = async () => {
    const argv = [
      ...process.execArgv,
      import.meta.filename,
      "--worker",
      ...(values.loops ? ["--loops"] : []),
      `--modes=${values.modes}`,
      "--",
      ...flags,
    ];
    const child = spawn(process.execPath, argv, { stdio: ["pipe", "pipe", "inherit"] });
    const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
    while (started < Number(values.count)) {
      const seed = next++;
      started++;
      child.stdin.write(`${seed}\n`);
      const { value, done } = await answers.next();
      const differences: string[] | null = done ? ["the process died"] : JSON.parse(value);
      if (!differences) [started, endless] = [started - 1, endless + 1];
      if (differences?.length) failed++;
      for (const difference of differences ?? []) console.log(`seed ${seed}: ${difference}`);
      if (done) return work();
    }
    child.stdin.end();
  };
  await Promise.all(Array.from({ length: Number(values.jobs) }, work));
  console.log(
    `${started - failed} of ${started} programs agree in ${modes.join(", ")}; ${endless} more did not end natively`,
  );
  process.exitCode = failed > 0 ? 1 : 0;
}
