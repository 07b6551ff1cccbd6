import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, renameSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Lock } from "../../../src/gcda/journal/lock.js";
import { arcsFile, valuesOf } from "../../support/binary.js";
import { environment, scratch, TSGCOV, tsgcov } from "../../support/cli.js";
import { SENDERS } from "../../support/device-logs.js";

const FILES = {
  "build/obj/a.gcda": arcsFile([1]),
  "shard/obj/a.gcda": arcsFile([10]),
  "serial.log": SENDERS.NuttX({ "build/obj/a.gcda": arcsFile([10]) }),
};
const MERGE = ["merge", "build", "shard", "-o", "build"];
const WRITERS = [
  MERGE,
  ["merge", "build/obj", "shard/obj", "-o", "build/obj"],
  ["merge", "build/obj/a.gcda", "shard/obj/a.gcda", "-o", "build/obj/a.gcda"],
  ["merge-stream", "serial.log"],
];

const countIn = (cwd, path = "build/obj/a.gcda") => Number(valuesOf(readFileSync(join(cwd, path))));

function start(args, cwd) {
  const child = spawn(TSGCOV, args, { cwd, env: environment(), stdio: ["ignore", "ignore", "pipe"] });
  onTestFinished(() => void child.kill());
  return {
    firstWords: once(child.stderr, "data").then(String),
    status: once(child, "exit").then(([code]) => code),
  };
}

/** Locks the build from this process, and gives the path of the journal. */
function lockBuild(cwd) {
  const build = join(cwd, "build");
  const lock = Lock.take({ folders: [build] });
  return {
    lock,
    journal: join(
      build,
      readdirSync(build).find((name) => name.endsWith(".journal")),
    ),
  };
}

const makeOld = (path) => utimesSync(path, Date.now() / 1000 - 60, Date.now() / 1000 - 60);

test("merges that start together all count", async () => {
  const names = Array.from({ length: 200 }, (_, i) => `obj/${i}.gcda`);
  const many = names.flatMap((name) => [
    [`build/${name}`, arcsFile([1])],
    [`shard/${name}`, arcsFile([10])],
  ]);
  const cwd = scratch({ ...FILES, ...Object.fromEntries(many) });
  const statuses = await Promise.all([...WRITERS, MERGE].map((args) => start(args, cwd).status));
  expect(statuses).toEqual([0, 0, 0, 0, 0]);
  expect(countIn(cwd)).toBe(51);
  expect(new Set(names.map((name) => countIn(cwd, `build/${name}`)))).toEqual(new Set([31]));
});

test("writers of a folder or of any part of it wait for its lock, and add to what its holder wrote", async () => {
  const cwd = scratch(FILES);
  const { lock } = lockBuild(cwd);
  const writers = WRITERS.map((args) => start(args, cwd));
  for (const { firstWords } of writers)
    expect(await firstWords).toContain(`waiting for process ${process.pid}`);
  writeFileSync(join(cwd, "build/obj/a.gcda"), arcsFile([100]));
  lock.release();
  expect(await Promise.all(writers.map(({ status }) => status))).toEqual([0, 0, 0, 0]);
  expect(countIn(cwd)).toBe(140);
});

test("a lock on one folder does not hold up a merge into another", () => {
  const cwd = scratch(FILES);
  const { lock } = lockBuild(cwd);
  expect(tsgcov(["merge", "shard", "-o", "other"], { cwd })).toMatchObject({ status: 0, stderr: "" });
  lock.release();
});

test("a running writer that has stalled is named, and its lock is not broken", () => {
  const cwd = scratch(FILES);
  const { lock, journal } = lockBuild(cwd);
  makeOld(journal);
  const { status, stderr } = tsgcov(MERGE, { cwd });
  expect(stderr).toMatch(new RegExp(`process ${process.pid}, .* has stalled`));
  expect([status, countIn(cwd)]).toEqual([2, 1]);
  lock.release();
});

test("the lock of another machine is waited for until it has lain still", async () => {
  const cwd = scratch(FILES);
  const foreign = join(cwd, "build/.tsgcov-elsewhere-77-5-a.journal");
  renameSync(lockBuild(cwd).journal, foreign);
  const { firstWords, status } = start(MERGE, cwd);
  expect(await firstWords).toContain("waiting for process 77");
  makeOld(foreign);
  expect([await status, countIn(cwd), readdirSync(join(cwd, "build"))]).toEqual([0, 11, ["obj"]]);
});

test.runIf(process.platform === "linux")(
  "a lock whose process id has gone to a new process does not block",
  () => {
    const cwd = scratch(FILES);
    const { journal } = lockBuild(cwd);
    renameSync(journal, journal.replace(/-\d+(?=-\w+\.journal$)/, "-1"));
    expect([tsgcov(MERGE, { cwd }).status, countIn(cwd)]).toEqual([0, 11]);
  },
);

test("merges that start together on a new folder take turns", async () => {
  const cwd = scratch({ ...FILES, "shard/obj/b.gcda": arcsFile([5]), "other/obj/c.gcda": arcsFile([7]) });
  const lock = Lock.take({ files: [join(cwd, "sum")] });
  const writers = ["shard", "other"].map((input) => start(["merge", input, "-o", "sum"], cwd));
  for (const { firstWords } of writers) expect(await firstWords).toContain("waiting for process");
  lock.release();
  expect(await Promise.all(writers.map(({ status }) => status))).toEqual([0, 0]);
  expect(["a", "b", "c"].map((name) => countIn(cwd, `sum/obj/${name}.gcda`))).toEqual([10, 5, 7]);
});
