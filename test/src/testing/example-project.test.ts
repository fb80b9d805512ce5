/** The example project, with the package installed from its tarball. */
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, vi } from "vitest";
import { packageFile } from "../../../src/io/package-root.ts";
import { scratchFolder } from "../../support/cli.ts";
import { sh, sources } from "../../support/install.ts";

it("passes its tests and type checks, and its tests catch a slip", () => {
  vi.stubEnv("NO_COLOR", "1");
  const project = scratchFolder();
  cpSync(packageFile("examples", "pass-project"), project, {
    recursive: true,
    filter: (path) => !path.endsWith("node_modules"),
  });
  sh(project, "npm", "pkg", "set", `devDependencies.midend=file:${sources["a tarball"]()}`);
  sh(project, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund");
  expect(sh(project, "npm", "test")).toMatch(/Tests +6 passed \(6\)/);
  expect(sh(project, "npx", "--no", "midend", "test", "tests")).toContain("expected passes\t\t3");

  const strict = "--noEmit --strict --module nodenext --skipLibCheck --allowImportingTsExtensions";
  const tsc = packageFile("node_modules", ".bin", "tsc");
  expect(sh(project, tsc, ...strict.split(" "), "masks.test.ts")).toBe("");

  const pass = join(project, "masks.ts");
  writeFileSync(pass, readFileSync(pass, "utf8").replace(" || divisor.type.signed", ""));
  expect(() => sh(project, "npm", "test")).toThrow("expected no change, but 'masks' made this one");
}, 600_000);
