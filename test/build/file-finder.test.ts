import { expect, test } from "vitest";
import { FileFinder } from "../../src/build/file-finder.js";
import { scratch } from "../support/cli.js";
import { emptyFiles } from "./support.js";

test.each([
  ["as it is", "Inc/Café.h"],
  ["in another letter case", "INC/café.H"],
  ["with backslashes", "src\\..\\inc\\Café.h"],
  ["with its accent apart, as macOS writes it", "Inc/Café.h".normalize("NFD")],
])("a file is found by a path %s", (_, path) => {
  const top = scratch(emptyFiles("Inc/Café.h"));
  expect(new FileFinder().find(`${top}/${path}`)).toBe(`${top}/Inc/Café.h`);
});

test("of two names that differ only in case, it takes the exact one or neither", () => {
  const top = scratch(emptyFiles("net/xt_mark.h", "net/xt_MARK.h"));
  const finder = new FileFinder();
  expect(finder.find(`${top}/NET/xt_MARK.h`)).toBe(`${top}/net/xt_MARK.h`);
  expect(finder.find(`${top}/net/XT_MARK.h`)).toBeUndefined();
});

test("a folder is not a file", () => {
  const top = scratch(emptyFiles("src/a.c"));
  expect(new FileFinder().find(`${top}/SRC`)).toBeUndefined();
});

test("the likeliest bases are those under which the most paths are files, in the order given", () => {
  const top = scratch(emptyFiles("one/a.c", "two/a.c", "two/b.c", "three/a.c", "three/B.C"));
  const [one, two, three] = ["one", "two", "three"].map((name) => `${top}/${name}`);
  const finder = new FileFinder();
  expect(finder.likeliestBases(["a.c", "b.c"], [one, three, two, three])).toEqual([three, two]);
  expect(finder.likeliestBases(["c.c"], [one, two])).toEqual([]);
});
