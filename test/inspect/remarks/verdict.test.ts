import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { accessAt } from "../../../src/inspect/remarks/quote.js";
import { loopRemarks } from "../../../src/inspect/remarks/records.js";
import { verdictOf } from "../../../src/inspect/remarks/verdict.js";

const recordsOf = (compiler) =>
  gunzipSync(readFileSync(join(import.meta.dirname, `fixtures/${compiler}.json.gz`)));

test.each(["gcc-12", "gcc-16"])("the records of %s give each kind of loop its verdict", (compiler) => {
  const verdicts = [...loopRemarks(recordsOf(compiler), "a")].map(verdictOf);
  const told = verdicts.map(({ host, vectorized, dependences, reason = [] }) => [
    host,
    [vectorized, ...new Set(dependences.map(({ kind, distance = "" }) => kind + distance)), ...reason].join(
      " ",
    ),
  ]);
  expect(Object.fromEntries(told)).toEqual({
    plain: "true",
    carried: "false carried1",
    checked: "true checked",
    unknown: "false unknown",
    calls: "false it has a call or an access that GCC cannot see into",
    far: "true carried8",
    ahead: "true",
  });
});

test("a reason that is not understood stays in GCC's words", () => {
  const location = { file: "a.c", line: 1, column: 1 };
  const message = ["not vectorized: the moon is full.\n"];
  expect(verdictOf([{ kind: "failure", location, message }]).reason).toEqual(message);
});

test("records that are cut short are refused", () => {
  expect(() => [...loopRemarks(recordsOf("gcc-12").subarray(0, 90_000), "a")]).toThrow(
    "a: it is not a whole file",
  );
});

test.each([
  ["x = a^[i - 1] * 2;", "a[i - 1]"],
  ["s += p->rows[i]^->v + 1;", "p->rows[i]->v"],
  ["f(m[i][j^], 2);", "m[i][j]"],
  ["*dst++ = ^*src++;", "*src++"],
  ["if (n) *dst ^= 0;", "*dst"],
  ["a[at[i]] ^+= 1;", "a[at[i]]"],
  ["x = y;^", undefined],
])("the access at the mark in %s is %s", (marked, access) => {
  expect(accessAt(marked.replace("^", ""), marked.indexOf("^") + 1)).toBe(access);
});
