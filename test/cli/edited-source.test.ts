import { readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { exampleCopy } from "../support/example.js";
import { report } from "../support/report.js";

/** The example as a fresh checkout leaves it, with every source newer than the notes. `edit` changes the C files. */
function checkout(edit = (text) => text) {
  const folder = exampleCopy();
  const later = new Date(Date.now() + 3_600_000);
  for (const name of readdirSync(join(folder, "src"))) {
    const path = join(folder, "src", name);
    writeFileSync(path, edit(readFileSync(path, "utf8"), name));
    utimesSync(path, later, later);
  }
  return folder;
}

test("new times alone get no warning", () => {
  expect(report([], checkout()).messages).toBe("");
});

test("sources whose lines have moved get one warning, and keep their counts", () => {
  const { status, messages, lcov } = report(
    [],
    checkout((text) => `// A new line.\n${text}`),
  );
  expect(status).toBe(0);
  expect(messages.match(/warning: .*/g)).toEqual([expect.stringContaining("edited since the build")]);
  expect(messages.match(/src\/stack\.c: line \d+ no longer starts a function/g)).toHaveLength(1);
  expect(lcov).toBe(report([], checkout()).lcov);
});
