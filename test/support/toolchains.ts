/** The GCCs that the tests and benchmarks use beside the system's own. */
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

const { MIDEND_TOOLCHAINS, XDG_CACHE_HOME } = process.env;
const root =
  MIDEND_TOOLCHAINS || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "midend", "toolchains");

/** The one that scripts/install-gccs.sh installed, or else a name such as `gcc-11`. */
export function gccOfVersion(major: number): string {
  const prefix = join(root, `gcc-${major}`);
  return existsSync(join(prefix, ".complete")) ? join(prefix, "bin", "gcc") : `gcc-${major}`;
}

/** Lets conda's GCC, which has a sysroot of its own, find the libraries that the corpus includes. */
export const systemHeaders = ["-idirafter", "/usr/include"];
