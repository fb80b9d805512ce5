/** Adds up processor time by phase: this process's, and on Linux that of the commands which it ran. */
import { existsSync, readFileSync } from "node:fs";

const STAT = "/proc/self/stat";

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  const fields = existsSync(STAT) ? readFileSync(STAT, "utf8").split(") ").at(-1)!.split(" ") : [];
  // `cutime` and `cstime`, in hundredths of a second.
  const children = Number(fields[13] ?? 0) + Number(fields[14] ?? 0);
  return (user + system) / 1e6 + children / 100;
}

export class CpuClock {
  readonly #phases = new Map<string, number>();

  /** Phases must not nest. */
  readonly phase = <T>(name: string, work: () => T): T => {
    const started = cpuSeconds();
    try {
      return work();
    } finally {
      this.#phases.set(name, (this.#phases.get(name) ?? 0) + cpuSeconds() - started);
    }
  };

  /** `0.31 s of CPU each (import 0.05, …)`, counted from the start of the process. */
  describe(count: number): string {
    const each = (seconds: number) => (seconds / Math.max(count, 1)).toFixed(2);
    const phases = [...this.#phases].map(([name, seconds]) => `${name} ${each(seconds)}`);
    return `${each(cpuSeconds())} s of CPU each (${phases.join(", ")})`;
  }
}
