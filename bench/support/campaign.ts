/** The command line of `csmith.ts` and `memory.ts`: many programs against their native builds, in one process. */
import { copyFileSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { cacheFolder } from "../../src/gcc/plugin-cache.ts";
import { packageFile } from "../../src/io/package-root.ts";
import { CpuClock } from "./cpu-clock.ts";
import { compareWithNative, MODES, type NativeProgram } from "./differential.ts";

/** A seed's program, or nothing if it does not end natively. */
type Generator = (seed: number, flags: readonly string[]) => NativeProgram | undefined;

const USAGE = `Options, and after -- flags for midend and GCC, such as -m32:
  --first=1 --count=1000  so many programs that end natively, from this seed on
  --shard=1/1             with 2/3, the second of every three seeds, and a third of the count
  --modes=O2,random       what to hold to the native build
  --track-aliasing        run with that check
  --stop                  end at the first program that disagrees
  --save=FOLDER           for programs that disagree; by default in midend's cache
  --build=FOLDER          the built library to try; by default dist
Modes:
${Object.entries(MODES)
  .map(([mode, meaning]) => `  ${mode.padEnd(10)} ${meaning}`)
  .join("\n")}`;

const PROGRESS_EVERY = 50;

function refuse(problem: string): never {
  console.error(`${problem}\n${USAGE}`);
  process.exit(2);
}

function parse(args: string[]) {
  const options = {
    first: { type: "string", default: "1" },
    count: { type: "string", default: "1000" },
    shard: { type: "string", default: "1/1" },
    modes: { type: "string", default: "O2,random" },
    "track-aliasing": { type: "boolean" },
    stop: { type: "boolean" },
    save: { type: "string", default: join(cacheFolder(), "disagreements") },
    build: { type: "string" },
  } as const;
  try {
    return parseArgs({ args, allowPositionals: true, options });
  } catch (error) {
    return refuse((error as Error).message);
  }
}

function positive(option: string, text = ""): number {
  return /^[1-9]\d*$/.test(text) ? Number(text) : refuse(`${option}: '${text}' is not 1 or more`);
}

/** A build, since the code that tsx makes of the sources is slower. No build has `checkClaims`. */
async function library(build: string | undefined, modes: readonly string[]) {
  if (modes.includes("claims"))
    return build ? refuse("--build: the mode 'claims' tries the sources") : undefined;
  const file = resolve(build ?? packageFile("dist"), "index.js");
  if (!existsSync(file)) refuse(`${file} is missing: run 'npm run build'`);
  return import(pathToFileURL(file).href);
}

/** `name` is for the saved files, and `command` is what follows `npx tsx` to get here. */
export async function campaign(
  name: string,
  command: string,
  generate: Generator,
  args: string[],
): Promise<void> {
  const { values, positionals: flags } = parse(args);
  const modes = values.modes.split(",");
  const unknown = modes.find((mode) => !Object.hasOwn(MODES, mode));
  if (unknown !== undefined) refuse(`--modes: there is no mode '${unknown}'`);
  const [shard, shards] = [0, 1].map((i) => positive("--shard", values.shard.split("/")[i]));
  if (shard > shards) refuse(`--shard: there is no shard ${shard} of ${shards}`);
  const count = Math.ceil((positive("--count", values.count) - shard + 1) / shards);
  const midend = await library(values.build, modes);
  const trackAliasing = values["track-aliasing"];

  const save = (seed: number, program: NativeProgram, differences: readonly string[]) => {
    const file = join(values.save, `${name}-${seed}.c`);
    const again = [
      `npx tsx ${command} --first=${seed} --count=1 --modes=${values.modes}`,
      ...(trackAliasing ? ["--track-aliasing"] : []),
      ...(values.build ? [`--build=${relative(packageFile(), resolve(values.build))}`] : []),
      ...(flags.length > 0 ? ["--", ...flags] : []),
    ];
    const lines = [...differences, `saved as ${file}; to repeat: ${again.join(" ")}`];
    mkdirSync(values.save, { recursive: true });
    copyFileSync(program.file, file);
    writeFileSync(file.replace(/c$/, "txt"), `${lines.join("\n")}\n`);
    for (const line of lines) console.log(`seed ${seed}: ${line}`);
  };

  const clock = new CpuClock();
  const { phase } = clock;
  let [tried, failed, endless] = [0, 0, 0];
  for (let seed = positive("--first", values.first) + shard - 1; tried < count; seed += shards) {
    const program = phase("generate and build", () => generate(seed, flags));
    if (!program) {
      endless++;
      continue;
    }
    const differences = compareWithNative(program, modes, seed, { midend, trackAliasing, phase });
    tried++;
    if (differences.length > 0) {
      failed++;
      save(seed, program, differences);
      if (values.stop) break;
    }
    if (tried % PROGRESS_EVERY === 0 && tried < count)
      console.log(`${tried} of ${count} tried, up to seed ${seed}; ${failed} disagree`);
  }
  console.log(
    `${tried - failed} of ${tried} programs agree in ${modes.join(", ")}` +
      `${trackAliasing ? " with aliasing tracked" : ""}; ` +
      `${endless} more did not end natively; ${clock.describe(tried)}`,
  );
  process.exitCode = failed > 0 ? 1 : 0;
}
