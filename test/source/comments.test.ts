import { expect, test } from "vitest";
import { languageOf, scanComments } from "../../src/source/comments.js";
import { findMarkers } from "../../src/source/markers.js";

function commentsOf(text, path = "a.cpp") {
  const comments = [];
  scanComments(text, languageOf(path), (comment) => comments.push(comment));
  return comments;
}

test("each comment comes with its position", () => {
  expect(commentsOf("a; // one\n\n  /* two\n */ b; /* three */")).toEqual([
    { line: 1, column: 4, text: "// one" },
    { line: 3, column: 3, text: "/* two\n */" },
    { line: 4, column: 8, text: "/* three */" },
  ]);
});

test.each([
  ["a string", String.raw`s = "// no \" /* no */"; // yes`],
  ["a string that ends in a backslash", String.raw`s = "\\"; // yes`],
  ["a quote as a character", `c = '"'; // yes`],
  ["an escaped apostrophe", String.raw`c = '\''; // yes`],
  ["a raw string", 'R"x(\n)" // no\n)x"; // yes'],
  ["a prefixed raw string", 'u8R"(")"; // yes'],
  ["a name that ends in R", 'ERR"(" // yes'],
  ["a continued string", 's = "a\\\n// no"; // yes'],
  ["a header name", "#include <a//b.h> // yes"],
  ["a lone apostrophe", "#error don't // yes"],
])("the lexer passes over %s", (_, text) => {
  expect(commentsOf(text).map((comment) => comment.text)).toEqual(["// yes"]);
});

test("digit separators open no character literal", () => {
  expect(commentsOf("n = 1'000; /* a */ m = 0xA'B; // it's").map(({ text }) => text)).toEqual([
    "/* a */",
    "// it's",
  ]);
});

test("a backslash continues a line comment, and may split a delimiter", () => {
  expect(commentsOf("// a \\\n b\nc /\\\n* d *\\\n/ e").map(({ text }) => text)).toEqual([
    "// a \\\n b",
    "/\\\n* d *\\\n/",
  ]);
});

test("Fortran has its own comments and strings", () => {
  expect(commentsOf(`s = 'it''s ! no' // "&\n &! no" ! yes`, "a.f90").map(({ text }) => text)).toEqual([
    "! yes",
  ]);
  expect(
    commentsOf("C one\n      CALL F(1,\n     !  2) ! two\n* three", "a.f").map(({ text }) => text),
  ).toEqual(["C one", "! two", "* three"]);
});

test("a region holds its START line and not its STOP line", () => {
  const text = [
    "// GCOV_EXCL_START",
    "a;",
    "// LCOV_EXCL_STOP",
    "/*",
    " GCOVR_EXCL_BR_LINE */",
    "// LCOV_EXCL_EXCEPTION_BR_START",
    "// LCOV_EXCL_BR_STOP",
    "// LCOV_EXCL_LINES",
  ];
  expect(findMarkers(text.join("\n"), "c")).toEqual({
    lines: [[1, 2]],
    branches: [[5, 5]],
    exceptionBranches: [],
    functions: [],
    unmatched: [
      { line: 7, marker: "LCOV_EXCL_BR_STOP" },
      { line: 6, marker: "LCOV_EXCL_EXCEPTION_BR_START" },
    ],
  });
});
