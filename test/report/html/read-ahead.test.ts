import { rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { ByteWriter } from "../../../src/report/byte-writer.js";
import { mark, readStyledSource, writeCode } from "../../../src/report/html/code.js";
import { readAhead } from "../../../src/report/html/read-ahead.js";
import { scratch } from "../../support/cli.js";

const PATHS = Array.from({ length: 200 }, (_, i) => `${1000 + i}.c`);

function htmlOf(source) {
  mark(source, [{ start: 11, end: 20 }]);
  const out = new ByteWriter();
  for (let line = 1; line < source.text.lineStarts.length; line++) writeCode(out, source, line);
  return out.take().toString();
}

/** Starts the thread anew, with more time, until it was quick enough to have every source. */
async function takeAll(root, paths) {
  for (let wait = 200; ; wait *= 2) {
    const ahead = await readAhead({ root }, PATHS, 2);
    onTestFinished(ahead.stop);
    await setTimeout(wait);
    const sources = paths.map(ahead.take);
    if (sources.at(-1)) return sources;
  }
}

test("a source from the thread gives the same HTML as one that is read here, marks included", async () => {
  const text = (path) =>
    Buffer.from(`/* é */\nif (a <\n  b) f("${path}");\n\nend`, path < "1100" ? "utf8" : "latin1");
  const root = scratch(Object.fromEntries(PATHS.map((path) => [path, text(path)])));
  rmSync(join(root, "1003.c"));
  // Some are passed over, one is missing, and one was not announced.
  const asked = ["1000.c", "1003.c", "1004.c", "other.c", "1150.c", "1199.c"];
  const expected = asked
    .map((path) => readStyledSource(root, path))
    .map((source) => source && htmlOf(source));
  expect(expected[0]).toContain("<mark>");
  expect((await takeAll(root, asked)).map((source) => source && htmlOf(source))).toEqual(expected);
}, 60_000);

test("few sources, or one job, start no thread", async () => {
  expect(await readAhead("/p", PATHS.slice(0, 20), 2)).toBeUndefined();
  expect(await readAhead("/p", PATHS, 1)).toBeUndefined();
});
