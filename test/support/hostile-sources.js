// Sources that would make a careless reader quadratic or overflow its stack, and the readers to give them to.
import { compareWithBuild } from "../../dist/source/compiled-text.js";
import { outlineByLine } from "../../dist/source/outline-by-line.js";
import { outlineOfC } from "../../dist/source/c/outline.js";
import { findMarkers } from "../../dist/source/markers.js";
import { SourceText } from "../../dist/source/store.js";
import { Vocabulary } from "../../dist/source/c/vocabulary.js";

/** Each is a path, and a piece to repeat. */
export const HOSTILE_SOURCES = {
  "open braces": ["a.cpp", "{"],
  "open parentheses": ["a.cpp", "f("],
  "nested classes": ["a.cpp", "struct A { void f() {} "],
  "template arguments": ["a.cpp", "a<b>::"],
  "member initializers": ["a.cpp", "A<B>() : b{1}, "],
  "functions on one line": ["a.c", "int f() { g(); } "],
  "nested #if": ["a.c", "#if A\n"],
  "arms of one #if": ["a.c", "#if A\n#elif B\n#elif C\n"],
  "one word": ["a.c", "a"],
  "one string": ["a.c", '"\\'],
  "one line of spaces": ["a.h", " "],
  "blank lines": ["a.h", "\n"],
  "closing parentheses and spaces": ["a.h", ") "],
  "open regions": ["a.h", "// LCOV_EXCL_START\n"],
  "open procedures": ["a.adb", "procedure P is\n"],
  "ends of no procedure": ["a.adb", "procedure P is\nend Q;\n"],
  "continued strings": ["a.f90", "'a&\n"],
  "long declarations": ["a.f90", `${"a ".repeat(150)}\n`],
};

/** About `length` bytes, of which the last line holds a marker in a comment of any language. */
export function hostileBytes(piece, length) {
  return Buffer.from(`${piece.repeat(Math.ceil(length / piece.length))}\n\n\n// -- ! LCOV_EXCL_LINE\n`);
}

/** Runs each reader of a source's text. */
export function readEveryWay(path, bytes) {
  const source = new SourceText(path, bytes, 1);
  const { text } = source;
  const outline = /\.(f\d*|adb)$/.test(path)
    ? outlineByLine(path, text)
    : outlineOfC(bytes, new Vocabulary());
  const functions = [{ name: "_Z1fv", line: 1, endLine: 2, endColumn: 1 }];
  const verdicts = [functions, []].map((functions) =>
    compareWithBuild(source, { functions, lines: [1, 2], lastLine: 2, time: 0 }),
  );
  return { outline, markers: findMarkers(text, path), verdicts };
}
