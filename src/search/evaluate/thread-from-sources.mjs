// A thread does not inherit the loader that reads TypeScript. The bundle has no use for this file.
import { register } from "tsx/esm/api";

register();
export default (await import("./thread.ts")).default;
