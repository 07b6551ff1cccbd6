import { expect, test } from "vitest";
import { emptyFile } from "../../src/coverage/model.js";
import { warnOfVendored } from "../../src/passes/source-warnings.js";

test.each([
  [{ "test/catch.hpp": 3000, "a.cpp": 1000 }, ["test/catch.hpp: 75% of the lines"]],
  [{ "test/catch.hpp": 3000, "a.cpp": 9000 }, []],
  [{ "parser.cpp": 3000, "a.cpp": 1000 }, []],
  [{ "json.c": 100, "a.c": 10 }, []],
  [{ "doctest.h": 3000 }, []],
])("with the lines %j, --foreign is suggested for %j", (sizes, expected) => {
  const files = Object.entries(sizes).map(([path, length]) => {
    const numbers = Array.from({ length }, (_, i) => i + 1);
    return { ...emptyFile(path), lines: { numbers, counts: numbers } };
  });
  const problems = [];
  warnOfVendored({ root: "/p", files }, { problems });
  expect(problems.map(({ file, detail }) => `${file}: ${detail}`)).toEqual(expected);
});
