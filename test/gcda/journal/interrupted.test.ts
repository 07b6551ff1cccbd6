import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { onNotice } from "../../../src/io/notice.js";
import { awaitInputWriters } from "../../../src/counts/inputs.js";
import { arcsFile, valuesOf } from "../../support/binary.js";
import { scratch, tsgcov } from "../../support/cli.js";
import { SENDERS } from "../../support/device-logs.js";
import { filesIn, operationsOf, withFaults } from "../../support/faults.js";

// Each command adds to two files, and makes a third in a new folder.
const ADDED = { "a.gcda": arcsFile([10]), "b.gcda": arcsFile([20]), "new/c.gcda": arcsFile([30]) };
const under = (folder) =>
  Object.fromEntries(Object.entries(ADDED).map(([path, counts]) => [`${folder}/${path}`, counts]));
const FILES = {
  "build/a.gcda": arcsFile([1]),
  "build/b.gcda": arcsFile([2]),
  ...under("shard"),
  "serial.log": SENDERS.NuttX(under("build")),
};
const MERGE = ["merge", "build", "shard", "-o", "build"];
const [BEFORE, AFTER] = [
  { "a.gcda": "1", "b.gcda": "2" },
  { "a.gcda": "11", "b.gcda": "22", "new/c.gcda": "30" },
];

/** The counts of each file in the build, or in another folder. Any other file that is left there shows too. */
function buildIn(cwd, folder = "build") {
  const shown = ([path, hex]) => [
    path,
    path.endsWith(".gcda") ? `${valuesOf(Buffer.from(hex, "hex"))}` : "left",
  ];
  return Object.fromEntries(Object.entries(filesIn(join(cwd, folder))).map(shown));
}

/** Does what every command does before it reads counts, and gives what it says. */
function nextCommand(cwd, folder = "build") {
  const notices = [];
  onNotice((message) => notices.push(message));
  awaitInputWriters([join(cwd, folder)]);
  return notices.join("\n");
}

/** Kills the command just before its operation at `position`, and gives `cwd`. */
function killed(args, position, cwd = scratch(FILES)) {
  expect(withFaults([{ args, cwd, fault: "kill", position }])).toBeUndefined();
  return cwd;
}

/** A folder in which the command was killed just before the `nth` operation of this name. */
function killedAt(name, nth, args = MERGE) {
  return killed(args, positionsOf(operationsOf(args, scratch(FILES)), new RegExp(`^${name}$`))[nth - 1]);
}

function positionsOf(operations, pattern) {
  return [...operations.keys()].filter((i) => pattern.test(operations[i]));
}

/** The operations that change the disk. A kill before any other leaves what a kill before the next of these does. */
const CHANGES = /create|write|chmod|mkdir|rename|^link|unlink|^rm/;
const LASTING_OR_NOT = [
  ["fails once", { fault: "EIO" }],
  ["meets a disk that stays full", { fault: "ENOSPC", lasts: true }],
];

/** Runs the command once for each of its operations, which meets the fault. Gives each run's folder and result. */
function failingEverywhere(args, fault) {
  const operations = operationsOf(args, scratch(FILES));
  const cases = operations.map((_, position) => ({ ...fault, args, position, cwd: scratch(FILES) }));
  return withFaults(cases).map(({ status, stderr }, i) => {
    const where = `operation ${i}, ${operations[i]}: ${stderr}`;
    expect([0, 2], where).toContain(status);
    expect(stderr, where).not.toContain("bug in tsgcov");
    return { cwd: cases[i].cwd, isDone: status === 0, where };
  });
}

/** The same for a kill before each change. */
function killedEverywhere(args) {
  const changes = positionsOf(operationsOf(args, scratch(FILES)), CHANGES);
  expect(changes.length).toBeGreaterThan(10);
  return changes.map((at) => ({ cwd: killed(args, at), isDone: false, where: `operation ${at}` }));
}

const halfMerged = () => killedAt("renameSync", 2);

describe.each([MERGE, ["merge-stream", "serial.log"]].map((args) => [args[0], args]))("%s", (_, args) => {
  function expectBeforeOrAfter({ cwd, isDone, where }) {
    const asLeft = buildIn(cwd);
    const said = nextCommand(cwd);
    // Only a command that has reported success has counted, so it is always right to repeat one that has not.
    expect(buildIn(cwd), where).toEqual(isDone ? AFTER : BEFORE);
    if (!isDone && asLeft["a.gcda"] !== "1") expect(said, where).toContain("undid an interrupted write");
  }

  test("replaces each file by one operation", () => {
    const cwd = scratch(FILES);
    expect(positionsOf(operationsOf(args, cwd), /rename|^link/)).toHaveLength(3);
    expect(buildIn(cwd)).toEqual(AFTER);
  });

  test("leaves the counts as before when it is killed, at each change that it makes", () =>
    killedEverywhere(args).forEach(expectBeforeOrAfter));

  test.each(LASTING_OR_NOT)(
    "leaves the counts as before or as after when it %s, at each file operation",
    (_, fault) => failingEverywhere(args, fault).forEach(expectBeforeOrAfter),
  );
});

describe("a merge into a new folder leaves all of it or none, and no other trace,", () => {
  const args = ["merge", "build", "shard", "-o", "sum"];

  function expectWholeOrAbsent({ cwd, isDone, where }) {
    const isThere = existsSync(join(cwd, "sum"));
    expect(isThere || !isDone, where).toBe(true);
    if (isThere) expect(buildIn(cwd, "sum"), where).toEqual(AFTER);
    nextCommand(cwd, ".");
    expect(
      readdirSync(cwd).filter((name) => name !== "sum"),
      where,
    ).toEqual(["build", "serial.log", "shard"]);
  }

  test("when it is killed", () => killedEverywhere(args).forEach(expectWholeOrAbsent));
  test.each(LASTING_OR_NOT)("when it %s", (_, fault) =>
    failingEverywhere(args, fault).forEach(expectWholeOrAbsent),
  );

  test("and counts once when it is repeated after a kill at its very end", () => {
    const cwd = killedAt("unlinkSync", 1, args);
    expect(buildIn(cwd, "sum")).toEqual(AFTER);
    expect(tsgcov(args, { cwd })).toMatchObject({ status: 0, stderr: expect.stringContaining("cleared up") });
    expect(buildIn(cwd, "sum")).toEqual(AFTER);
  });
});

test("a merge that is run again after a kill counts once, and says what it undid", () => {
  const cwd = halfMerged();
  expect(buildIn(cwd)).toMatchObject({ "a.gcda": "11", "b.gcda": "2" });
  expect(tsgcov(MERGE, { cwd })).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("undid an interrupted write of counts, and put back 1 file"),
  });
  expect(buildIn(cwd)).toEqual(AFTER);
});

test.each([
  ["report", "build"],
  ["check", "build"],
  ["dump", "build/a.gcda"],
  ["gcov", "-n", "build/a.gcda"],
  ["overlap", "build", "shard"],
  ["merge", "build", "-o", "elsewhere"],
])("%s undoes an interrupted merge before it reads", (...args) => {
  const cwd = halfMerged();
  expect(tsgcov(args, { cwd }).stderr).toContain("undid an interrupted write");
  expect(buildIn(cwd)).toEqual(BEFORE);
});

test("an undo that is itself killed, at each change that it makes, is finished by the next command", () => {
  const interrupted = killedAt("linkSync", 1);
  const copy = () => {
    const cwd = scratch();
    cpSync(interrupted, cwd, { recursive: true });
    return cwd;
  };
  const args = ["reset", "--dry-run", "build"];
  const changes = positionsOf(operationsOf(args, copy()), CHANGES);
  expect(changes.length).toBeGreaterThan(5);
  for (const i of changes) {
    const cwd = killed(args, i, copy());
    nextCommand(cwd);
    expect(buildIn(cwd), `operation ${i}`).toEqual(BEFORE);
  }
});

test("counts that a program has added since the kill are kept, and the merge is not repeated over them", () => {
  const cwd = halfMerged();
  writeFileSync(join(cwd, "build/a.gcda"), arcsFile([111]));
  const { status, stderr } = tsgcov(MERGE, { cwd });
  expect(stderr).toMatch(/a\.gcda could not be undone, so this one has not run/);
  expect([status, buildIn(cwd)]).toEqual([2, { ...BEFORE, "a.gcda": "111" }]);
});

test("a reset that was killed is finished by the next command", () => {
  const cwd = killedAt("rmSync", 2, ["reset", "build"]);
  expect(nextCommand(cwd)).toContain("finished an interrupted reset, and deleted 1 more counts file");
  expect(buildIn(cwd)).toEqual({});
});

test("a journal of a later version is refused, and the counts are left alone", () => {
  const cwd = halfMerged();
  const journal = join(
    cwd,
    "build",
    readdirSync(join(cwd, "build")).find((name) => name.endsWith(".journal")),
  );
  const later = readFileSync(journal, "latin1").replace('"formatVersion":1', '"formatVersion":2');
  writeFileSync(journal, later, "latin1");
  const { status, stderr } = tsgcov(MERGE, { cwd });
  expect(stderr).toContain("damaged or from a later tsgcov");
  expect([status, buildIn(cwd)["a.gcda"]]).toEqual([2, "11"]);
});
