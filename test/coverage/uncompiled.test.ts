import { describe, expect, it } from "vitest";
import { mergeFiles } from "../../src/coverage/merge.js";
import { emptyFile } from "../../src/coverage/model.js";
import { asMissed, joinUncompiled, withoutCounted } from "../../src/coverage/uncompiled.js";

const unused = (name, line) => ({ name, line, endLine: line + 2, lines: [line, line + 1] });
const listing = (functions, whole = false) => ({ path: "a.h", whole, functions });
const withCodeOn = (...numbers) => ({
  ...emptyFile("a.h"),
  lines: { numbers, counts: numbers.map(() => 1) },
});

describe("the lists of several inputs", () => {
  it("lose a function that another input has code for", () => {
    const lists = [listing([unused("f", 1), unused("g", 5)], true)];
    expect(joinUncompiled(lists, [withCodeOn(6)])).toEqual([listing([unused("f", 1)])]);
  });

  it("lose a function whose lines another input excluded", () => {
    const excluded = { ...emptyFile("a.h"), excludedLines: [2] };
    expect(joinUncompiled([listing([unused("f", 1)])], [excluded])).toEqual([]);
  });

  it("name each function once, in any order of the inputs", () => {
    const lists = [listing([unused("g", 5)], true), listing([unused("f", 1), unused("g", 5)], true)];
    const joined = [listing([unused("f", 1), unused("g", 5)], true)];
    expect(joinUncompiled(lists, [])).toEqual(joined);
    expect(joinUncompiled(lists.toReversed(), [])).toEqual(joined);
  });
});

describe("uncompiled code that is counted", () => {
  const entry = listing([unused("f", 1), unused("f", 5)]);

  it("is missed, and overloads have names of their own", () => {
    const { lines, functions } = asMissed(entry);
    expect(lines).toEqual({ numbers: [1, 2, 5, 6], counts: [0, 0, 0, 0] });
    expect(functions.map(({ name, count }) => [name, count])).toEqual([
      ["f", 0],
      ["f (line 5)", 0],
    ]);
  });

  it("has no comma in a name, where lcov 1 would cut it", () => {
    expect(asMissed(listing([unused("TEST(Box, Opens)", 1)])).functions[0].name).toBe("TEST(Box; Opens)");
  });

  it("can be taken out of a stored report again", () => {
    const counted = mergeFiles([withCodeOn(10), asMissed(entry)]);
    expect(withoutCounted(counted, [entry])).toEqual([withCodeOn(10)]);
    expect(withoutCounted([asMissed(entry)], [entry])).toEqual([]);
  });
});
