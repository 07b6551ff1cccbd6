import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

// Tests start whole processes and compilers, so the limit only catches a hang.
const limits = { testTimeout: 180_000, hookTimeout: 180_000 };

export default defineConfig({
  test: {
    maxWorkers: availableParallelism(),
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/{system,executable}/**"],
          ...limits,
        },
      },
      { test: { name: "system", include: ["test/system/**/*.test.ts"], ...limits } },
      { test: { name: "executable", include: ["test/executable/**/*.test.ts"], ...limits } },
    ],
  },
});
