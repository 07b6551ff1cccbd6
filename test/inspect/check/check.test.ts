import { cpSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { check } from "../../../src/inspect/check/check.js";
import { decodeNotes } from "../../../src/gcno/decode.js";
import { encodeNotes } from "../../../src/gcno/write.js";
import {
  arcsFile,
  branchingFunction,
  counters,
  countsFile,
  functionHead,
  notesData,
} from "../../support/binary.js";
import { scratch, tsgcov } from "../../support/cli.js";
import { expectedJson, fixture, FIXTURES } from "../../support/fixtures.js";

/** A folder in which a.c was compiled, into an object for each entry of `notes`. */
function build(notes, others = {}) {
  const cwd = scratch({ "a.c": "int pick(int n) {\n  if (n)\n    return 1;\n  return 0;\n}\n", ...others });
  for (const [name, records] of Object.entries(notes))
    writeFileSync(join(cwd, `${name}.gcno`), encodeNotes(notesData(records, "B22*", { cwd })));
  return cwd;
}

const findings = (cwd) =>
  check([cwd]).findings.map((finding) => ({ ...finding, file: finding.file.slice(cwd.length + 1) }));
const pick = branchingFunction();

test("a sound build has no faults, though an object never ran and a compilation failed", () => {
  const cwd = build({ a: pick, unused: pick }, { "a.gcda": arcsFile([3, 4]), "failed.gcno": "" });
  const { status, stdout } = tsgcov(["check", "--json"], { cwd });
  expect(JSON.parse(stdout)).toMatchObject({
    files: { notes: 3, counts: 1, neverRan: 1 },
    faults: [],
    information: [],
  });
  expect(status).toBe(0);
});

test("damage is found in notes and in counts, with its offset", () => {
  const cut = arcsFile([3, 4]).subarray(0, 70);
  const cwd = build({ a: pick }, { "a.gcda": cut, "b.gcno": "oncg*22", "b.gcda": "", "alone.gcda": cut });
  expect(findings(cwd).map(({ kind, file, offset }) => [kind, file, offset])).toEqual([
    ["damaged", "a.gcda", 52],
    ["damaged", "alone.gcda", 52],
    ["damaged", "b.gcda", 0],
    ["damaged", "b.gcno", 4],
    ["no-notes", "alone.gcda", undefined],
  ]);
});

test("counts under a prefix are checked against their notes", () => {
  const cwd = build(
    { a: pick },
    { "device/build/a.gcda": arcsFile([3, 4]), "other/#build#a.gcda": arcsFile([-1, 4]) },
  );
  expect(findings(cwd)).toMatchObject([{ kind: "flow", file: "other/#build#a.gcda", functions: ["pick"] }]);
});

describe("stale counts", () => {
  test("name the functions that moved, changed shape or are new", () => {
    const names = ["same", "moved", "reshaped", "new"];
    const notes = names.flatMap((name, i) => branchingFunction(name, functionHead(i + 1)));
    const heads = [
      functionHead(1),
      functionHead(2, { linenoChecksum: 1 }),
      functionHead(3, { cfgChecksum: 1 }),
      functionHead(9),
    ];
    const counts = countsFile(
      heads.flatMap((head) => [head, counters(0, 1, 1)]),
      "B22*",
      { stamp: 8 },
    );
    const cwd = build({ a: notes }, { "a.gcda": counts });
    const changes = { moved: ["moved"], changedShape: ["reshaped"], added: ["new"], removed: 1 };
    expect(findings(cwd)).toMatchObject([{ kind: "stale", file: "a.gcda", changes }]);
    const { status, stdout } = tsgcov(["check", "a.gcda"], { cwd });
    expect(stdout).toContain(
      "a.gcda: its stamp is not that of the notes; changed shape: reshaped; moved: moved; new: new",
    );
    expect(status).toBe(1);
  });

  test("say so when only the stamp differs", () => {
    const cwd = build(
      { a: pick },
      { "a.gcda": countsFile([functionHead(1), counters(0, 1, 1)], "B22*", { stamp: 8 }) },
    );
    expect(findings(cwd)[0].message).toContain("no function has moved or changed shape");
  });

  test("of clang do not blame every function for the checksum that they share", () => {
    const { notes, counts } = fixture("clang-14", "control");
    const data = decodeNotes(readFileSync(notes), notes);
    const functions = data.records.filter(({ kind }) => kind === "function");
    for (const fn of functions) fn.cfgChecksum = ++data.header.stamp;
    functions[1].linenoChecksum++;
    const cwd = scratch({ "control.gcno": encodeNotes(data), "control.gcda": readFileSync(counts) });
    expect(findings(cwd)[0].changes).toEqual({
      moved: [functions[1].name],
      changedShape: [],
      added: [],
      removed: 0,
    });
  });
});

test("a graph that its counters cannot determine is damaged", () => {
  const allOnTree = {
    kind: "arcs",
    block: 2,
    arcs: [
      { to: 3, flags: 1 },
      { to: 4, flags: 1 },
    ],
  };
  const records = pick.with(3, allOnTree).with(2, { kind: "arcs", block: 0, arcs: [{ to: 2, flags: 4 }] });
  expect(findings(build({ a: records }, { "a.gcda": arcsFile([5]) }))).toMatchObject([
    { kind: "damaged", file: "a.gcno", functions: ["pick"] },
  ]);
});

test("a source newer than its notes is a fault, unless a copy of the tree explains it", () => {
  const cwd = build({ a: pick });
  const age = (folder, seconds) => {
    utimesSync(join(folder, "a.gcno"), 1000, 1000);
    utimesSync(join(folder, "a.c"), 1000 + seconds, 1000 + seconds);
    return findings(folder).map(({ kind, file }) => `${kind} ${file}`);
  };
  expect([age(cwd, 0), age(cwd, 1)]).toEqual([[], ["source-newer a.c"]]);
  const copy = scratch();
  cpSync(cwd, copy, { recursive: true });
  expect([age(copy, 1), age(copy, 100)]).toEqual([[], ["source-newer a.c"]]);
});

test("a graph that differs between objects, and a missing source, are only information", () => {
  const other = pick.with(4, { kind: "arcs", block: 3, arcs: [{ to: 4, flags: 5 }] });
  const namesake = branchingFunction("pick", { source: "b.c" }).with(1, { kind: "blocks", count: 7 });
  const cwd = build({ a: pick, b: namesake, "a-again": pick, "a-debug": other });
  const { status, stdout } = tsgcov(["check", "--json"], { cwd });
  expect(JSON.parse(stdout).information).toMatchObject([
    { kind: "graph-differs", functions: ["pick"], objects: ["./a-again.gcno", "./a-debug.gcno"] },
    { kind: "source-missing", file: join(cwd, "b.c") },
  ]);
  expect(status).toBe(0);
});

test("GCC's checksums are counted, and those that the notes cannot reproduce are no fault", () => {
  const control = fixture("gcc-12", "control");
  const functions = expectedJson(control).files.flatMap((file) => file.functions).length;
  // One function has a computed goto.
  expect(check([control.notes]).checksums).toEqual({ functions, lineno: functions, cfg: functions - 1 });
  expect(check([join(FIXTURES, "clang-14")]).checksums).toEqual({ functions: 0, lineno: 0, cfg: 0 });
});

test("the lineno checksum is reproduced where the notes hold the absolute path", () => {
  const { notes } = fixture("gcc-12", "decisions");
  const data = decodeNotes(readFileSync(notes), notes);
  const functions = data.records.filter(({ kind }) => kind === "function");
  for (const fn of functions) fn.source = `${data.header.cwd}/${fn.source}`;
  expect(check([scratch({ "a.gcno": encodeNotes(data) })]).checksums.lineno).toBe(functions.length);
});

test.each([
  [".", "no .gcno or .gcda files in ."],
  ["a.c", "a.c: not a .gcno file"],
])("check %s has nothing to check", (path, message) => {
  expect(tsgcov(["check", path], { cwd: build({}) })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});
