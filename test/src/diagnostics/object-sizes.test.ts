/** Not under `--check`: the interpreter says "unknown" of every object, as unoptimized code may. */
import { testFolder } from "../../../src/vitest.ts";
import { needs } from "../../support/needs.ts";

testFolder(import.meta.dirname, { strict: true, runIf: () => needs("gcc-plugin") });
