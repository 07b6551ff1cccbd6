import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { scratch, tsgcov } from "../support/cli.js";
import { SENDERS } from "../support/device-logs.js";
import { exampleCopy } from "../support/example.js";
import { filesIn } from "../support/faults.js";
import { cleanReport, readLcov, report } from "../support/report.js";

/** The example as a build that has not run here, the counts that a device has for it, and their report. */
function firmware() {
  const cwd = exampleCopy();
  const once = cleanReport(["build"], cwd);
  const objects = {};
  for (const name of ["main.gcda", "stack.gcda"]) {
    objects[`/ci/build/${name}`] = readFileSync(join(cwd, "build", name));
    rmSync(join(cwd, "build", name));
  }
  const save = (name, text) => writeFileSync(join(cwd, name), text, "latin1");
  return { cwd, objects, once, save };
}

const linesTimes = (factor, { lines }) =>
  Object.fromEntries(Object.entries(lines).map(([line, count]) => [line, factor * count]));

test.each(Object.keys(SENDERS))("two boots in a log of %s are two runs, and no file changes", (sender) => {
  const { cwd, objects, once, save } = firmware();
  save("serial.log", `[0.000] Booting\r\nSF:7 BW:125\r\n${SENDERS[sender](objects)}`.repeat(2));
  const before = filesIn(cwd);
  const twice = cleanReport(["build", "serial.log"], cwd);
  for (const source of ["src/main.c", "src/stack.c"])
    expect(twice[source].lines).toEqual(linesTimes(2, once[source]));
  expect(filesIn(cwd)).toEqual(before);
});

test("logs, packed or not, add to counts files and reports, on any number of threads", () => {
  const { cwd, objects, once, save } = firmware();
  save("a.log", SENDERS.Zephyr(objects));
  save("b.log.gz", gzipSync(SENDERS.NuttX(objects)));
  save("shard", report(["build", "a.log"], cwd).lcov);
  save("build/stack.gcda", objects["/ci/build/stack.gcda"]);
  for (const jobs of ["1", "2"]) {
    const files = cleanReport(["build", "a.log", "./a.log", "b.log.gz", "shard", "--jobs", jobs], cwd);
    expect(files["src/main.c"].lines).toEqual(linesTimes(3, once["src/main.c"]));
    expect(files["src/stack.c"].lines).toEqual(linesTimes(4, once["src/stack.c"]));
  }
});

test("standard input may be a log, or still a report", () => {
  const { cwd, objects, once } = firmware();
  const piped = (input) => tsgcov(["report", "build", "-", "-f", "lcov=-"], { cwd, input }).stdout;
  const lcov = piped(SENDERS["GCC as letters"](objects));
  expect(readLcov(lcov)).toEqual(once);
  expect(readLcov(piped(lcov))["src/main.c"].lines).toEqual(once["src/main.c"].lines);
});

test("a cut dump is named with its line, the others are reported, and the report is partial", () => {
  const { cwd, objects, once, save } = firmware();
  save("serial.log", `Booting\n${SENDERS.Zephyr(objects).slice(0, -40)}`);
  const { status, messages, files } = report(["build", "serial.log"], cwd);
  expect(messages).toContain("serial.log: line 4: the dump of /ci/build/stack.gcda is left out: cut short");
  expect(status).toBe(3);
  expect(files["src/main.c"]).toEqual(once["src/main.c"]);
  expect(files["src/stack.c"].lines).toEqual(linesTimes(0, once["src/stack.c"]));
});

test("dumps of another build, or without notes, are named", () => {
  const { cwd, objects, save } = firmware();
  const stale = Buffer.from(objects["/ci/build/main.gcda"]).fill(1, 8, 12);
  save("serial.log", SENDERS.Zephyr({ "C:\\ci\\main.gcda": stale, "/ci/other.gcda": stale }));
  const { status, messages } = report(["build", "serial.log"], cwd);
  expect(messages).toContain("serial.log: line 2: C:\\ci\\main.gcda: stale");
  expect(messages).toMatch(/counts without notes.*\n +serial.log: line 3: \/ci\/other.gcda/);
  expect(status).toBe(3);
});

test("a log in which the device sent nothing is an error, from a file or a pipe", () => {
  const input = "Booting\nHard fault\n";
  const cwd = scratch({ "serial.log": input });
  for (const path of ["serial.log", "-"]) {
    const { status, stderr } = tsgcov(["report", path], { cwd, input });
    expect(stderr).toContain("or a device's log with counts in it");
    expect(stderr).not.toContain("it is empty");
    expect(status).toBe(2);
  }
});
