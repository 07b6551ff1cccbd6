// Each input is far larger than its limit, but is made piece by piece, and so must be refused before it is all read.
import { truncateSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";

import { addContent } from "../../src/import/read.js";
import { readReport } from "../../src/import/reports.js";
import { ReportSums } from "../../src/import/sums.js";
import { scratch, sh, TSGCOV } from "../support/cli.js";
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
  ["an XML comment without end", "<coverage><!--", "x", "16 MiB stand between two tags"],
  [
    "a few digits for many branches",
    CLASS,
    '<line number="1" hits="1" condition-coverage="0% (0/60000)"/>',
    "too many",
  ],
])("%s is refused", (_, start, piece, message) => {
  expect(() => addContent(endless(start, piece), "x", new ReportSums({}), false)).toThrow(message);
});

// These limits lie millions of bytes in, so they are left to the command, which reads many times faster than code under test.
test.each([
  [
    "a JSON source without end",
    `printf '{"files":[{"file":"'; tr '\\0' x </dev/zero`,
    "128 MiB for one source",
  ],
  ["empty lists", `printf '{"other":['; yes '[],'`, "too many values"],
  ["an lcov section without end", "echo SF:a.c; yes BRDA:1,0,0,1", "a source has more than"],
  [
    "millions of values in one source",
    `printf '{"files":[{"lines":['; yes 0, | head -n 6100000; echo '0]}]}'`,
    "JSON values",
  ],
  ["ever more sources", "seq -f 'SF:%04000.0f.c' 1 1e9", "distinct lines and branches"],
  [
    "gzip that unpacks to far more than any report does",
    "while cat a.gz; do :; done",
    "more than 200 times its size",
  ],
])("%s is refused", (_, producer, message) => {
  const folder = scratch({ "a.gz": gzipSync(`#${"x".repeat(2 ** 23)}\n`) });
  expect(
    sh(`{ ${producer}; } 2>producer.log | '${TSGCOV}' report - -f text 2>&1 || echo "exit $?"`, folder),
  ).toMatch(new RegExp(`${message}[^]*exit 2\n$`));
});

test("a huge file is refused by its size", () => {
  const path = join(scratch({ "huge.info": "" }), "huge.info");
  truncateSync(path, 2 ** 32 + 1);
  expect(() => readReport(path)).toThrow("larger than the limit of 4096 MiB");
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
