import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { writeWhole } from "../../../src/io/write.js";
import { movedLines } from "../../../src/suite/records/moved-lines.js";
import { RecordStore } from "../../../src/suite/records/store.js";
import { scratch } from "../../support/cli.js";
import { runOf } from "../../support/records.js";

const REACHED = {
  lines: new Map([
    ["../a.c", [3, 4, 900]],
    ['../x/a.c]\t"\n', [7]],
  ]),
  branches: new Map([["../a.c", [5, 2 ** 51 + 1]]]),
};

/** A record's bytes, as Latin-1, with another first part. */
function withLines(text, packed) {
  const [format, head] = text.split("\n");
  const { run, sizes } = JSON.parse(head);
  const rest = text.slice(format.length + head.length + 2 + sizes[0]);
  return `${format}\n${JSON.stringify({ run, sizes: sizes.with(0, packed.length) })}\n${packed.toString("latin1")}${rest}`;
}

function recordsAndErrors(store) {
  const errors = [];
  return { names: store.records(({ message }) => errors.push(message)).map(({ run }) => run.name), errors };
}

test("a record gives back what was saved, whatever the names hold", () => {
  const store = new RecordStore(scratch());
  const run = runOf("../odd name\n");
  const counters = [{ unit: "é.gcno", words: Uint32Array.of(1, 9, 4, 11, 12, 1, 0, 1, 9, 2 ** 32 - 1) }];
  store.save(run, REACHED, counters);
  const record = store.record(run.name);
  expect(record.counters()).toEqual(counters);
  expect({ run: record.run, ...record.reached() }).toEqual({
    run,
    ...REACHED,
  });
  for (const [path, lines] of REACHED.lines) expect(record.linesOf(path)).toEqual(lines);
  expect(record.linesOf("a.c")).toEqual([]);
});

test("a record in the first version of the format opens whole", () => {
  const store = new RecordStore(scratch());
  const run = {
    name: "a",
    listed: true,
    definition: "d",
    outcome: "skipped",
    milliseconds: 5,
    started: 6,
    recorded: 7,
    snapshot: "s",
    objects: "o",
    outdated: false,
    incomplete: true,
  };
  const parts = ['\n"../a.c"\t[3,1,896]', '\n"../a.c"\t[5,2]'].map((rows) => gzipSync(rows));
  const head = `tsgcov test record 1\n${JSON.stringify({ run, sizes: parts.map(({ length }) => length) })}\n`;
  // The file's name is the start of the SHA-1 of the test's name.
  writeWhole(
    join(store.folder, "tests/86f7e437faa5a7fce15d1ddc"),
    Buffer.concat([Buffer.from(head), ...parts]),
  );
  const record = store.record("a");
  expect({ run: record.run, ...record.reached() }).toEqual({
    run: { ...run, hidesCalls: true, serves: false },
    lines: new Map([["../a.c", [3, 4, 900]]]),
    branches: new Map([["../a.c", [5, 7]]]),
  });
});

test("saving a test again replaces its record", () => {
  const store = new RecordStore(scratch());
  store.save(runOf("a"), REACHED, []);
  store.save(runOf("a"), { lines: new Map(), branches: new Map() }, []);
  expect(store.records(expect.unreachable).map(({ ranCode }) => ranCode)).toEqual([false]);
});

test.each([
  [
    "of a later format",
    (text) => text.replace("record 2", "record 3"),
    "format version 3; this tsgcov reads 1 and 2",
  ],
  ["that is cut short", (text) => text.slice(0, -1), "its length is not what it says"],
  ["that is empty", () => "", "not a test record"],
  ["with a wrong field", (text) => text.replace('"passed"', '"maybe!"'), "outcome"],
  ["with damaged lines", (text) => text.replace("\x1f\x8b", "??"), "its contents are damaged"],
  [
    "whose lines are no lists",
    (text) => withLines(text, gzipSync('\n"a.c"\t[[[[')),
    "its contents are damaged",
  ],
  [
    "that unpacks to more than the limit",
    (text) => withLines(text, Buffer.concat(Array(17).fill(gzipSync(Buffer.alloc(2 ** 20))))),
    "larger than the limit of 16 MiB",
  ],
])("a record %s is named and left out, and the others stay", (_, damage, cause) => {
  const store = new RecordStore(scratch());
  store.save(runOf("damaged"), REACHED, []);
  const path = join(store.folder, "tests", readdirSync(join(store.folder, "tests"))[0]);
  writeFileSync(path, damage(readFileSync(path, "latin1")), "latin1");
  store.save(runOf("sound"), REACHED, []);
  const { names, errors } = recordsAndErrors(store);
  expect(names).toEqual(["sound"]);
  expect(errors).toEqual([expect.stringContaining(cause)]);
  expect(errors[0]).toContain(path);
});

test("pruning keeps all that a record refers to, and what is recent", () => {
  const store = new RecordStore(scratch());
  const [text, object, unused] = ["int a;", "{}", "int b;"].map((content) => store.put(content));
  const snapshot = store.put(JSON.stringify({ settings: "", files: { "a.c": { hash: text } } }));
  const objects = store.put(JSON.stringify([object]));
  store.save(runOf("a", { snapshot, objects }), REACHED, []);
  store.prune([store.record("a").run], Date.now() - 60_000);
  expect(store.has(unused)).toBe(true);
  store.prune([store.record("a").run], Date.now() + 60_000);
  expect([text, object, snapshot, objects, unused].map((key) => store.has(key))).toEqual([
    true,
    true,
    true,
    true,
    false,
  ]);
});

test.each([
  ["a b c", undefined],
  ["new a b c", [2, 3, 4]],
  ["a c", [1, 0, 2]],
  ["a B c", [1, 2, 3]],
  ["a B B c", [1, 0, 4]],
])("the lines a, b and c are followed into %s", (now, expected) => {
  const store = new RecordStore(scratch({ "a.c": now.replaceAll(" ", "\n") }));
  expect(movedLines(store, "a.c", store.put("a\nb\nc"))?.slice(1)).toEqual(expected);
});
