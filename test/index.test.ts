/** The API as a program imports it. What it exports is kept for good. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as api from "../dist/index.js";
import { exampleCopy } from "./support/example.js";

test("it exports these values, and no others", () => {
  expect(Object.keys(api).sort()).toEqual([
    "FormatError",
    "TsgcovError",
    "cfgChecksum",
    "collect",
    "decodeCounts",
    "decodeNotes",
    "encodeCounts",
    "encodeNotes",
    "functionIdent",
    "isUnusable",
    "linenoChecksum",
    "objectChecksum",
    "parseVersion",
    "sumCounts",
    "totalsOf",
    "writeReport",
  ]);
});

/** The example, in which line 4 of stack.c tests for a full stack, with a comment on that line. */
async function stackWith(options) {
  const root = exampleCopy();
  const path = join(root, "src/stack.c");
  writeFileSync(path, readFileSync(path, "utf8").replace("SIZE)", "$& // OURS_EXCL_LINE"));
  return (await api.collect([root], { root, include: ["stack.c"], ...options })).coverage.files[0];
}

test.each([
  ["no option", {}, []],
  ["markerPrefix", { markerPrefix: /OURS/ }, [4]],
  ["marker", { marker: [{ name: "EXCL_LINE", pattern: /== STACK_SIZE/ }] }, [4]],
  ["markerPrefix and markers off", { markerPrefix: /OURS/, markers: false }, []],
])("collect takes markers by %s", async (_, options, excluded) => {
  expect((await stackWith(options)).excludedLines).toEqual(excluded);
});

test("collect lists code that was never compiled, and counts it with countUncompiled", async () => {
  const root = exampleCopy({ "src/unused.c": "int unused(void) {\n  return 1;\n}\n" });
  const { coverage: listed } = await api.collect([root], { root });
  const { coverage: counted } = await api.collect([root], { root, countUncompiled: true });
  expect(listed.uncompiled).toMatchObject([{ path: "src/unused.c", whole: true }]);
  const { covered, total } = api.totalsOf(listed.files).lines;
  expect(api.totalsOf(counted.files).lines).toEqual({ covered, total: total + 2 });
});
