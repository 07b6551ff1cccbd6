import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readDeviceLog } from "../../../src/gcda/device-log/read.js";
import { fixtureFiles, valuesOf } from "../../support/binary.js";
import { deviceCounts, SENDERS, TEXT_SENDERS } from "../../support/device-logs.js";

const OBJECTS = {
  "/my build/a.c.gcda": deviceCounts([5, 0, 300], [7]),
  "/b.gcda": deviceCounts([2 ** 40, 1]),
};
const SENT = ["/my build/a.c.gcda 5,0,300,7", `/b.gcda ${2 ** 40},1`];
const BANNER = "*** Booting board rev 2 ***\n[00:00:00.010,000] <inf> app: ready\n42\nface\n";

/** Each dump as its path and counts, and the message of each fault. */
function read(log) {
  const { dumps, faults } = readDeviceLog(Buffer.from(log, "latin1"), "log");
  return {
    dumps: dumps.map(({ path, bytes }) => `${path} ${valuesOf(bytes)}`),
    faults: faults.map(({ message }) => message),
  };
}

const eachLine = (change) => (log) => log.replace(/.*\n/g, (line, at) => change(line, at));

const CAPTURES = {
  CRLF: (log) => log.replaceAll("\n", "\r\n"),
  "two CRs": (log) => log.replaceAll("\n", "\r\r\n"),
  "CR alone": (log) => log.replaceAll("\n", "\r"),
  "NULs and stray bytes at a reset": (log) => `\0\0\xff\xfe\0${log.replaceAll("***", "\0\xf8\0")}`,
  "a terminal's time stamps": eachLine((line, at) => `[2024-05-01 12:00:${at / 1000}] ${line}`),
  "bare time stamps": eachLine((line, at) => `${1714564800 + at} ${line}`),
  "a CI job's time stamps": eachLine((line, at) => `2024-05-01T12:00:00.${1000000 + at}Z ${line}`),
  "a runner's labels": eachLine((line) => `DEBUG   - DEVICE: ${line}`),
  colours: eachLine((line) => `\x1b[0;32m${line.trimEnd()}\x1b[0m\n`),
  "empty lines": eachLine((line) => `${line}\n`),
  "messages between the lines": eachLine((line, at) => `${line}[${at}] adc: battery at 3300 mV\n`),
  "UTF-16": (log) => Buffer.from(`\ufeff${log}`, "utf16le").toString("latin1"),
  "no-break spaces": (log) => log.replaceAll(" ", "\xc2\xa0"),
  "no last line end": (log) => log.trimEnd(),
};

describe.each(TEXT_SENDERS)("%s", (sender) => {
  const dump = SENDERS[sender](OBJECTS);

  test.each(Object.keys(CAPTURES))("two boots are read amid noise, with %s", (capture) => {
    const log = CAPTURES[capture](`${BANNER}${dump}done\n${BANNER}${dump}`);
    expect(read(log)).toEqual({ dumps: [...SENT, ...SENT], faults: [] });
  });

  test("a lost character or line gives a fault, and never other counts", () => {
    const losses = [...dump.matchAll(/./g), ...dump.matchAll(/.*\n/g)];
    for (const { 0: lost, index } of losses) {
      const log = dump.slice(0, index) + dump.slice(index + lost.length);
      const { dumps, faults } = read(log);
      const counts = (list) => list.map((found) => found.split(" ").at(-1));
      expect(counts(SENT), log).toEqual(expect.arrayContaining(counts(dumps)));
      // Nothing in a log tells of an object that is lost whole.
      const isWholeObject = lost.length > 100;
      if (!isWholeObject) expect(dumps.length === 2 || faults.length > 0, log).toBe(true);
    }
  });
});

describe.each(Object.keys(SENDERS))("%s", (sender) => {
  const send = SENDERS[sender];

  test("a dump that a reset cuts off anywhere is named, and the next boot is kept", () => {
    const dump = send({ "/cut.gcda": deviceCounts([1, 2], [3, 4, 5]) });
    // The first characters do not yet show what is being sent.
    const shortest = sender === "GCC as bytes" ? 8 : 32;
    for (let length = shortest; length < dump.length; length++) {
      const log = `${dump.slice(0, length)}\n${BANNER}${send(OBJECTS)}`;
      const { dumps, faults } = read(log);
      expect(dumps.slice(-2), log).toEqual(SENT);
      if (dumps.length > 2) expect(dumps.slice(0, -2), log).toEqual(["/cut.gcda 1,2,3,4,5"]);
      else expect(faults[0], log).toMatch(/^log: line \d+: /);
    }
  });

  test("the counts of every compiler come through as they were sent", () => {
    const files = fixtureFiles().filter((path) => /gcc-\d+\/.*gcda$/.test(path));
    expect(files.length).toBeGreaterThan(20);
    for (const counts of files.map((path) => readFileSync(path)).filter((bytes) => bytes.length < 4000))
      expect(read(send({ "a.gcda": counts }))).toEqual({ dumps: [`a.gcda ${valuesOf(counts)}`], faults: [] });
  });
});

test("a fault gives the line on which its object starts", () => {
  const log = BANNER + SENDERS.Zephyr(OBJECTS).replace(/.{16}\nGCOV_COVERAGE_DUMP_END\n/, "");
  expect(read(log)).toEqual({
    dumps: [SENT[0]],
    faults: [expect.stringMatching(/^log: line 7: the dump of \/b.gcda is left out: cut short/)],
  });
});

test("NuttX's checksum shows a changed digit", () => {
  const { dumps, faults } = read(SENDERS.NuttX(OBJECTS).replace("2C01", "2D01"));
  expect(dumps).toEqual([SENT[1]]);
  expect(faults).toEqual([expect.stringMatching(/line 1: .*a.c.gcda .*checksum/)]);
});

test("a banner and the NULs of a reset are not taken for the last counts of a stream", () => {
  const cut = SENDERS["GCC as bytes"]({ "a.gcda": deviceCounts([1, 2, 3]) }).slice(0, -20);
  expect(read(`${cut}Rebooting\r\n${"\0".repeat(16)}`)).toEqual({
    dumps: [],
    faults: [expect.stringContaining("other output stands where its counts should")],
  });
});

test("a line of Zephyr's that a terminal has wrapped is joined", () => {
  const log = SENDERS.Zephyr(OBJECTS).replace(/.{80}/g, "$&\n");
  expect(read(log)).toEqual({ dumps: SENT, faults: [] });
});

test.each([
  [
    "Zephyr",
    /(?=\nGCOV_COVERAGE_DUMP_END)/,
    "No Mem available to continue dump\n",
    "did not send all its objects",
  ],
  ["Zephyr", "GCOV_COVERAGE_DUMP_END", "", "has no end, so objects may be missing"],
  ["Zephyr", "GCOV_COVERAGE_DUMP_START", "", "the start of this dump is not in the log"],
  ["embedded-gcov", "Gcov End", "Out of memory!", "has no end, so objects may be missing"],
  ["NuttX", /$/, "gcov alloc failed! skip /c.gcda\n", "did not send /c.gcda"],
])("%s: missing objects are told of, and the others kept (%#)", (sender, mark, instead, message) => {
  expect(read(SENDERS[sender](OBJECTS).replace(mark, instead))).toEqual({
    dumps: SENT,
    faults: [expect.stringContaining(message)],
  });
});

test("a message that breaks into the line of a name is no part of it", () => {
  const log = SENDERS["embedded-gcov"](OBJECTS).replace("/b.gcda", "/b.gcda wifi: up");
  expect(read(log)).toEqual({ dumps: SENT, faults: [] });
});

test("other text holds neither dumps nor faults", () => {
  expect(read(`${BANNER}TN:\nSF:a.gcda\nDA:1,1\n00000000: 61 64\n`)).toEqual({ dumps: [], faults: [] });
});
