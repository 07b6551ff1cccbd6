import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { collect } from "../../src/collect.js";
import { encodeNotes } from "../../src/gcno/write.js";
import { TAG_SUPPRESS } from "../../src/wire/tags.js";
import { parseVersion } from "../../src/wire/version.js";
import { scratch } from "../support/cli.js";

const SOURCE = "int f(int n) {\n  if (n)\n    g();\n  return 0;\n}\n";

/** No release of GCC has the pragma yet, so the notes are written here as its `profile.cc` writes them. */
async function measured(suppressed, options = {}) {
  const root = scratch({ "a.c": SOURCE });
  const arcs = (block, ...to) => ({ kind: "arcs", block, arcs: to.map((each) => ({ to: each, flags: 0 })) });
  const lines = (block, ...own) => ({ kind: "lines", block, locations: [{ source: "a.c", lines: own }] });
  const place = { source: "a.c", startLine: 1, startColumn: 5, endLine: 5, endColumn: 1 };
  const records = [
    { kind: "function", ident: 1, linenoChecksum: 0, cfgChecksum: 0, name: "f", artificial: false, ...place },
    { kind: "blocks", count: 6 },
    ...[arcs(0, 2), arcs(2, 3, 4), arcs(3, 4), arcs(4, 5), arcs(5, 1)],
    { kind: "raw", tag: TAG_SUPPRESS, data: new Uint8Array(Uint32Array.from(suppressed).buffer) },
    ...[lines(2, 1, 2), lines(3, 3), lines(4, 4)],
  ];
  const header = {
    bigEndian: false,
    version: parseVersion("B70e"),
    stamp: 1,
    checksum: 0,
    cwd: root,
    unexecutedBlocks: 1,
  };
  writeFileSync(join(root, "a.gcno"), encodeNotes({ header, records, trailer: new Uint8Array() }));
  const [file] = (await collect([root], { root, ...options })).coverage.files;
  return {
    lines: file?.lines.numbers ?? [],
    branches: file?.branches.flatMap(({ counts }) => counts).length ?? 0,
  };
}

test("a suppressed block loses its lines, and the branches into it and out of it", async () => {
  expect(await measured([3])).toEqual({ lines: [1, 2, 4], branches: 1 });
  expect(await measured([2])).toEqual({ lines: [3, 4], branches: 0 });
});

test("the entry block stands for the whole function", async () => {
  expect(await measured([0])).toEqual({ lines: [], branches: 0 });
});

test.each([{ markers: false }, { raw: true }])("%j keeps what is suppressed", async (options) => {
  expect(await measured([3], options)).toEqual({ lines: [1, 2, 3, 4], branches: 2 });
});
