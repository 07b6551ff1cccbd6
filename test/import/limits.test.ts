// Each input is far larger than its limit, but is made piece by piece, and so must be refused before it is all read.
import { truncateSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";

import { addContent } from "../../src/import/read.js";
import { readReport } from "../../src/import/reports.js";
import { ReportSums } from "../../src/import/sums.js";
import { scratch } from "../support/cli.js";
import { parseReport } from "../support/imported.js";

function* endless(start, piece) {
  yield Buffer.from(start);
  const chunk = Buffer.from(piece.repeat(2 ** 19 / piece.length));
  for (;;) yield chunk;
}

const CLASS = '<coverage><packages><classes><class filename="a.c">';

test.each([
  ["nested JSON", '{"files":', "[", "nested more than 64 deep"],
  ["nested XML", "<coverage>", "<a>", "nested more than 64 deep"],
  ["a JSON source without end", '{"files":[{"file":"', "x", "128 MiB for one source"],
  ["empty lists", '{"other":[', "[],", "too many values"],
  ["an XML comment without end", "<coverage><!--", "x", "16 MiB stand between two tags"],
  ["an lcov section without end", "SF:a.c\n", "BRDA:1,0,0,1\n", "a source has more than"],
  [
    "a few digits for many branches",
    CLASS,
    '<line number="1" hits="1" condition-coverage="0% (0/60000)"/>',
    "too many",
  ],
])("%s is refused", (_, start, piece, message) => {
  expect(() => addContent(endless(start, piece), "x", new ReportSums({}), false)).toThrow(message);
});

test("one source of millions of JSON values is refused before it is parsed", () => {
  expect(() => parseReport(`{"files":[{"lines":[${"0,".repeat(2 ** 23)}0]}]}`)).toThrow("JSON values");
});

test("ever more sources are refused", () => {
  function* sources() {
    for (let i = 0; ; i++) yield Buffer.from(`SF:${"x".repeat(4000)}${i}\nend_of_record\n`);
  }
  expect(() => addContent(sources(), "x", new ReportSums({}), false)).toThrow("distinct lines and branches");
});

test("gzip that unpacks to far more than any report does is refused, and so is a huge file", () => {
  const member = gzipSync(`#${"x".repeat(2 ** 23)}\n`);
  const folder = scratch({ "a.gz": Buffer.concat(Array(100).fill(member)), "huge.info": "" });
  expect(() => readReport(join(folder, "a.gz"))).toThrow("more than 200 times its size");
  truncateSync(join(folder, "huge.info"), 2 ** 32 + 1);
  expect(() => readReport(join(folder, "huge.info"))).toThrow("larger than the limit of 4096 MiB");
});

test("JSON is read the same wherever its chunks end, and with its fields in any order", () => {
  const file = { file: 'a"]}\\.c', lines: [{ line_number: 1, count: 2 }] };
  const text = JSON.stringify(
    { other: [{ files: [{}] }], files: [file, file], "gcovr/format_version": "0.6" },
    null,
    1,
  );
  for (const size of [1, 2, 3, 7, Infinity])
    expect(parseReport(text, {}, size)).toMatchObject([
      { path: file.file, lines: { numbers: [1], counts: [4] } },
    ]);
  expect(() => parseReport(text.replace('"count": 2', '"count" 2'))).toThrow("on line 15");
});
