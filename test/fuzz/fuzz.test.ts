import { expect, test } from "vitest";
import { PROJECT, sh } from "../support/cli.js";

test("mutated files give no stack trace, no hang and no great use of memory", () => {
  const { failures, targets } = JSON.parse(
    sh(`"${process.execPath}" test/fuzz/fuzz.js --runs 2500`, PROJECT),
  );
  expect(failures).toBe(0);
  // Mutations that every reader refused at once would test little.
  for (const { cases, accepted } of Object.values(targets)) expect(accepted).toBeGreaterThan(cases / 20);
});
