import { describe, expect, test } from "vitest";
import { compareWithBuild, functionsInPlace } from "../../src/source/compiled-text.js";
import { SourceText } from "../../src/source/store.js";

const BUILT = 1000;
const verdict = (path, lines, compiled, modifiedAt = BUILT + 1) =>
  compareWithBuild(new SourceText(path, Buffer.from(`${lines.join("\n")}\n`), modifiedAt), {
    time: BUILT,
    lastLine: compiled.lines.at(-1),
    ...compiled,
  });

describe("a C source", () => {
  const LINES = [
    "#include <stdlib.h>",
    "DEFINE_LIST(point)",
    "",
    "int clamp(int x) {",
    "  if (x < 0) {",
    "    x = 0;",
    "  }",
    "",
    "  return x;",
    "}",
  ];
  const clang = {
    functions: [
      { name: "push", line: 2 },
      { name: "clamp", line: 4 },
    ],
    lines: [2, 4, 5, 6, 9],
  };
  const gcc = {
    ...clang,
    functions: [clang.functions[0], { ...clang.functions[1], endLine: 10, endColumn: 1 }],
  };

  test("that is no newer than its notes is not looked into", () => {
    expect(verdict("a.c", LINES.slice(1), gcc, BUILT)).toEqual({ state: "untouched" });
  });

  test.each([
    ["a new time", LINES],
    ["a comment added to a line", LINES.with(5, "    x = 0; // LCOV_EXCL_LINE")],
    ["lines added after its code", [...LINES, "", "int more;"]],
    ["CRLF line ends", LINES.map((line) => `${line}\r`)],
  ])("with %s still fits", (_, lines) => {
    expect([verdict("a.c", lines, gcc).state, verdict("a.c", lines, clang).state]).toEqual(["fits", "fits"]);
  });

  test.each([
    ["a line deleted above", LINES.slice(1), gcc, "line 2 no longer starts a function"],
    [
      "a line added within the last function",
      LINES.toSpliced(8, 0, "  x++;"),
      gcc,
      "line 10 no longer ends a function",
    ],
    [
      "the same, built by clang",
      LINES.toSpliced(5, 0, "    x++;"),
      clang,
      "has counts for line 9, which holds no code",
    ],
    ["its end cut off", LINES.slice(0, 7), clang, "has counts for line 9, past its end"],
  ])("with %s is edited", (_, lines, compiled, reason) => {
    expect(verdict("a.c", lines, compiled)).toEqual({ state: "edited", reason });
  });

  test("is judged by its text alone where the notes' time is unknown", () => {
    expect(verdict("a.c", LINES.slice(1), { ...gcc, time: undefined }, 0).state).toBe("edited");
  });

  test("that renumbers its lines proves nothing", () => {
    expect(verdict("a.c", ["#line 2", ...LINES.slice(2)], gcc).state).toBe("fits");
  });

  test("may be given an included file's lines by clang", () => {
    const lines = ["int pick(int k) {", "", '#include "cases.def"', "}"];
    expect(verdict("a.c", lines, { functions: [{ name: "pick", line: 1 }], lines: [1, 2, 9] }).state).toBe(
      "fits",
    );
  });
});

test.each([
  ["int get() const { return n; }", "fits"],
  ["GETTER(n)", "fits"],
  ["int size() const { return 1; }", "edited"],
  ["// The Box that get() reads.", "edited"],
])("where Box::get was a line of its own, %s %s", (line, state) => {
  const functions = [{ name: "_ZNK3Box3getEv", line: 1, endLine: 1, endColumn: 29 }];
  expect(verdict("a.hpp", [line], { functions, lines: [1] }).state).toBe(state);
});

test("a grammar is edited when it is too short, whatever its time", () => {
  expect(verdict("a.y", ["%%", ""], { functions: [], lines: [2] }, 0).state).toBe("untouched");
  expect(verdict("a.y", ["%%", ""], { functions: [], lines: [3] }, 0).state).toBe("edited");
});

test.each([
  [
    "a.f90",
    "__geo_MOD_area",
    ["module geo", "contains", "real FUNCTION Area(w)", "area = w", "end function"],
  ],
  [
    "a.adb",
    "geo__area",
    ["package body Geo is", "N : T;", "function Area return T is", "begin", "end Area;"],
  ],
])("%s fits until its lines move", (path, name, lines) => {
  const compiled = { functions: [{ name, line: 3 }], lines: [3, 4] };
  expect(verdict(path, lines, compiled).state).toBe("fits");
  expect(verdict(path, ["x", ...lines], compiled).state).toBe("edited");
});

test.each([
  ["a.c", "static int count(void)", "count", 1],
  ["a.c", "static int counter(void)", "count", 0],
  ["a.cpp", "int Box::get() const {", "_ZNK3Box3getEv", 1],
  ["a.cpp", "TEST(Stack, Pushes) {", "_ZN17Stack_Pushes_Test8TestBodyEv", 1],
  ["a.cpp", "int i = 0;", "_ZNK3Box3getEi", 0],
  ["a.f90", "SUBROUTINE Solve(x)", "solve_", 1],
  ["a.f90", "program demo", "MAIN__", 1],
])("in %s, %s is evidence for %s: %i", (path, line, name, expected) => {
  expect(functionsInPlace(line, path, [{ name, line: 1 }])).toBe(expected);
});
