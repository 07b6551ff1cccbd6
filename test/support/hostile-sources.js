// Sources that would make a careless reader quadratic or overflow its stack, and the readers to give them to.
import { findMisleadingCalls } from "../../dist/source/c/miscounts.js";
import { Reader } from "../../dist/source/c/reader.js";
import { spell } from "../../dist/source/c/spelling.js";
import { fortranStatements } from "../../dist/source/fortran-statements.js";
import { compareWithBuild } from "../../dist/source/compiled-text.js";
import { outlineByLine } from "../../dist/source/outline-by-line.js";
import { outlineOfC } from "../../dist/source/c/outline.js";
import { findMarkers } from "../../dist/source/markers.js";
import { SourceStore, SourceText } from "../../dist/source/store.js";
import { Vocabulary } from "../../dist/source/c/vocabulary.js";

/** Each is a path, and a piece to repeat. In a piece, `@` stands for its number and `$` for the next. */
export const HOSTILE_SOURCES = {
  "open braces": ["a.cpp", "{"],
  "open parentheses": ["a.cpp", "f("],
  "nested classes": ["a.cpp", "struct A { void f() {} "],
  "template arguments": ["a.cpp", "a<b>::"],
  "member initializers": ["a.cpp", "A<B>() : b{1}, "],
  "functions on one line": ["a.c", "int f() { g(); } "],
  "nested #if": ["a.c", "#if A\n"],
  "arms of one #if": ["a.c", "#if A\n#elif B\n#elif C\n"],
  "arms that each define a macro": ["a.c", "#elif A@\n#define M(x) x && @\nM(a)\n#if M(1)\n"],
  "#if that asks about the one before": ["a.c", "#if A@\n#define A$ 1\n#endif\nA$ ? 1 : 2;\n"],
  "definitions of one name": ["a.c", "#ifdef A\n#define M(x) x ? @ : 0\n#endif\nM(a);\n"],
  "a chain of macros": ["a.c", "#define M$ M@ && M@\nM$;\n"],
  "a chain of uncertain macros": ["a.c", "#if A\n#define M$(x) M@(x) || x\n#endif\nM$(a);\n"],
  "calls within calls": ["a.c", "#define F(x) x\nF(F(F("],
  pasting: ["a.c", "#define J(a) a ## a ## a ## a\n#define K(a) J(a)\nK(K(K(K(K(K(K(a)))))))\n"],
  "a source that includes itself": ["a.c", '#include "a.c"\n#define M$ M@\n'],
  "brackets in an #if": ["a.c", `#if ${"(!".repeat(500)}\n#endif\n`],
  splices: ["a.c", "a\\\n/\\\n"],
  apostrophes: ["a.c", "'\\"],
  "one word": ["a.c", "a"],
  "one string": ["a.c", '"\\'],
  "one line of spaces": ["a.h", " "],
  "blank lines": ["a.h", "\n"],
  "closing parentheses and spaces": ["a.h", ") "],
  "open regions": ["a.h", "// LCOV_EXCL_START\n"],
  "open procedures": ["a.adb", "procedure P is\n"],
  "ends of no procedure": ["a.adb", "procedure P is\nend Q;\n"],
  "continued strings": ["a.f90", "'a&\n"],
  "one continued statement": ["a.f90", "call f(a, &\n"],
  "long assignments": ["a.f", `      ${"a(1)%".repeat(700)}\n`],
  "long declarations": ["a.f90", `${"a ".repeat(150)}\n`],
};

/** About `length` bytes, of which the last line holds a marker in a comment of any language. */
export function hostileBytes(piece, length) {
  const count = Math.ceil(length / piece.length);
  const text = piece.includes("@")
    ? Array.from({ length: count }, (_, i) => piece.replaceAll("@", i).replaceAll("$", i + 1)).join("")
    : piece.repeat(count);
  return Buffer.from(`${text}\n\n\n// -- ! LCOV_EXCL_LINE\n`);
}

/** Reads a source as one function, in which every `#include` means the source itself, and quotes some of it. */
function readAsFunction(source) {
  const store = Object.assign(new SourceStore(), { get: () => source });
  const find = () => [{ path: source.path, isLibrary: false, isSure: true }];
  const unit = {
    path: source.path,
    prelude: "",
    guesses: "",
    knowsFlags: true,
    find,
  };
  const reader = new Reader(store, () => unit);
  const endLine = source.lineStarts.length;
  const place = { startLine: 1, startColumn: 1, endLine, endColumn: 1, codeLines: [1, endLine] };
  const { tokens = [] } = reader.read(source, place, { choice: 1 }) ?? {};
  for (let at = 0; at + 3 < Math.min(tokens.length, 1000); at++) spell(source, tokens[at], tokens[at + 3]);
  for (const { code } of tokens.slice(0, 1000)) reader.tokensReachedBy(source, code);
  findMisleadingCalls(source.bytes, store.vocabulary);
}

/** Runs each reader of a source's text. */
export function readEveryWay(path, bytes) {
  const source = new SourceText(path, bytes, 1);
  const { text } = source;
  const outline = /\.(f\d*|adb)$/.test(path)
    ? outlineByLine(path, text)
    : outlineOfC(bytes, new Vocabulary());
  if (/\.f\d*$/.test(path)) fortranStatements(text, path.endsWith(".f") ? "fixed-fortran" : "fortran");
  else readAsFunction(source);
  const functions = [{ name: "_Z1fv", line: 1, endLine: 2, endColumn: 1 }];
  const verdicts = [functions, []].map((functions) =>
    compareWithBuild(source, { functions, lines: [1, 2], lastLine: 2, time: 0 }),
  );
  return { outline, markers: findMarkers(text, path), verdicts };
}
