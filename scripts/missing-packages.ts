// Prints the Debian packages that the tests need and this machine lacks.
import { requirements } from "../test/support/needs.ts";

const missing = Object.values(requirements).filter((each) => each.packages && !each.present());
console.log([...new Set(missing.flatMap((each) => each.packages.split(" ")))].join(" "));
