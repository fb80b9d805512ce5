import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    globalSetup: "test/support/global-setup.ts",
    include: ["test/**/*.test.ts"],
    // vitest leaves one core free, which on two is half of them.
    maxWorkers: Math.min(availableParallelism(), 8),
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
