import fc from "fast-check";
import { expect, test } from "vitest";
import { commentsOf, syntaxesOf } from "../../src/source/comments.js";

function comments(text, path = "a.cpp") {
  const [language] = syntaxesOf(path, text);
  return Array.from(commentsOf(text, language), (extent) => text.slice(...extent));
}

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
  expect(comments(text)).toEqual(["// yes"]);
});

test("digit separators open no character literal", () => {
  expect(comments("n = 1'000; /* a */ m = 0xA'B; // it's")).toEqual(["/* a */", "// it's"]);
});

test("a backslash continues a line comment, and may split a delimiter", () => {
  expect(comments("// a \\\n b\nc /\\\n* d *\\\n/ e")).toEqual(["// a \\\n b", "/\\\n* d *\\\n/"]);
});

test("Fortran has its own comments and strings", () => {
  expect(comments(`s = 'it''s ! no' // "&\n &! no" ! yes`, "a.f90")).toEqual(["! yes"]);
  expect(comments("C one\n      CALL F(1,\n     !  2) ! two\n* three", "a.f")).toEqual([
    "C one",
    "! two",
    "* three",
  ]);
});

test("Ada has its own comments, strings and characters", () => {
  const text = `S := "a "" -- no"; -- one\nC := Character'('"'); -- two\nN := A'Last; D := '-'; -- it's three`;
  expect(comments(text, "a.adb")).toEqual(["-- one", "-- two", "-- it's three"]);
});

test("an include file is C if it has C's line ends, and may otherwise be Fortran", () => {
  expect(syntaxesOf("a.inc", "x = 1; // one\n")).toEqual(["c"]);
  expect(syntaxesOf("a.h", "x = 1 ! one;\nC two;\n")).toContain("fortran");
});

// Were any of these quadratic, or held on the stack, the test would not end.
test.each([
  ["escapes in a string", '"', "\\x41", '"'],
  ["quotes that never close", "", '\\"', ""],
  ["a continued comment", "//", "\\\n", "a"],
  ["splices after a slash", "/", "\\\n", "a"],
  ["dotted digits", "", "1.", ""],
  ["digit separators", "", "1'", "1"],
  ["header names that never close", "", "include<", ""],
  ["spaces", "include", " ", ""],
  ["stars", "/*", "*", "/"],
])("millions of %s are passed over", (_, before, unit, after) => {
  const text = `${before}${unit.repeat(2_000_000)}${after}\n/* yes */`;
  expect(comments(text).at(-1)).toBe("/* yes */");
});

test("in any text and language, the comments are in order, apart and within it", () => {
  const piece = fc.constantFrom(...`/*"'\\\n!&-R()1c \0é`, "     ", "include<");
  const language = fc.constantFrom("c", "fortran", "fixed-fortran", "ada");
  fc.assert(
    fc.property(fc.string({ unit: piece, maxLength: 60 }), language, (text, language) => {
      let from = 0;
      for (const [start, end] of commentsOf(text, language)) {
        expect(from <= start && start < end && end <= text.length).toBe(true);
        from = end;
      }
    }),
    { numRuns: 1000 },
  );
});
