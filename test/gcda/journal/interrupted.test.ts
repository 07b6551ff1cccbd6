import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { onNotice } from "../../../src/io/notice.js";
import { awaitInputWriters } from "../../../src/counts/inputs.js";
import { arcsFile, valuesOf } from "../../support/binary.js";
import { scratch, tsgcov } from "../../support/cli.js";
import { SENDERS } from "../../support/device-logs.js";
import { filesIn, operationsOf, withFault } from "../../support/faults.js";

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

/** The counts of each file in the build. Any other file that is left there shows too. */
function buildIn(cwd) {
  const shown = ([path, hex]) => [
    path,
    path.endsWith(".gcda") ? `${valuesOf(Buffer.from(hex, "hex"))}` : "left",
  ];
  return Object.fromEntries(Object.entries(filesIn(join(cwd, "build"))).map(shown));
}

/** Does what every command does before it reads counts, and gives what it says. */
function nextCommand(cwd) {
  const notices = [];
  onNotice((message) => notices.push(message));
  awaitInputWriters([join(cwd, "build")]);
  return notices.join("\n");
}

/** A folder in which the command was killed just before the `nth` operation of this name. */
async function killedAt(name, nth, args = MERGE, prepare = async () => scratch(FILES)) {
  const operations = await operationsOf(args, await prepare());
  const position = [...operations.keys()].filter((i) => operations[i] === name)[nth - 1] + 1;
  const cwd = await prepare();
  expect((await withFault(`kill ${position}`, args, cwd)).status).toBeNull();
  return cwd;
}

const halfMerged = () => killedAt("renameSync", 2);

describe.each([MERGE, ["merge-stream", "serial.log"]].map((args) => [args[0], args]))("%s", (_, args) => {
  test.each([
    ["is killed", "kill N"],
    ["fails once", "EIO N"],
    ["meets a disk that stays full", "ENOSPC N+"],
  ])("leaves the counts as before or as after when it %s, at each file operation", async (_, fault) => {
    const whole = scratch(FILES);
    const operations = await operationsOf(args, whole);
    expect(buildIn(whole)).toEqual(AFTER);
    expect(operations.filter((name) => name === "renameSync" || name === "linkSync")).toHaveLength(3);
    for (const [i, name] of operations.entries()) {
      const cwd = scratch(FILES);
      const { status, stderr } = await withFault(fault.replace(" N", ` ${i + 1}`), args, cwd);
      const where = `operation ${i + 1}, ${name}: ${stderr}`;
      const asLeft = buildIn(cwd);
      const said = nextCommand(cwd);
      // Only a command that has reported success has counted, so it is always right to repeat one that has not.
      expect(buildIn(cwd), where).toEqual(status === 0 ? AFTER : BEFORE);
      expect([null, 0, 2], where).toContain(status);
      expect(stderr, where).not.toMatch(/^\s+at /m);
      if (status !== 0 && asLeft["a.gcda"] !== "1")
        expect(said, where).toContain("undid an interrupted write");
    }
  });
});

test("a merge that is run again after a kill counts once, and says what it undid", async () => {
  const cwd = await halfMerged();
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
])("%s undoes an interrupted merge before it reads", async (...args) => {
  const cwd = await halfMerged();
  expect(tsgcov(args, { cwd }).stderr).toContain("undid an interrupted write");
  expect(buildIn(cwd)).toEqual(BEFORE);
});

test("an undo that is itself killed, at each change that it makes, is finished by the next command", async () => {
  const killed = await killedAt("linkSync", 1);
  const copy = async () => {
    const cwd = scratch();
    cpSync(killed, cwd, { recursive: true });
    return cwd;
  };
  const args = ["reset", "--dry-run", "build"];
  const operations = await operationsOf(args, await copy());
  const changes = [...operations.keys()].filter((i) => /rename|unlink|write|chmod/.test(operations[i]));
  expect(changes.length).toBeGreaterThan(5);
  for (const i of changes) {
    const cwd = await copy();
    expect((await withFault(`kill ${i + 1}`, args, cwd)).status).toBeNull();
    nextCommand(cwd);
    expect(buildIn(cwd), `operation ${i + 1}`).toEqual(BEFORE);
  }
});

test("counts that a program has added since the kill are kept, and the merge is not repeated over them", async () => {
  const cwd = await halfMerged();
  writeFileSync(join(cwd, "build/a.gcda"), arcsFile([111]));
  const { status, stderr } = tsgcov(MERGE, { cwd });
  expect(stderr).toMatch(/a\.gcda could not be undone, so this one has not run/);
  expect([status, buildIn(cwd)]).toEqual([2, { ...BEFORE, "a.gcda": "111" }]);
});

test("a reset that was killed is finished by the next command", async () => {
  const cwd = await killedAt("rmSync", 2, ["reset", "build"]);
  expect(nextCommand(cwd)).toContain("finished an interrupted reset, and deleted 1 more counts file");
  expect(buildIn(cwd)).toEqual({});
});

test("a journal of a later version is refused, and the counts are left alone", async () => {
  const cwd = await halfMerged();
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
