// Sources that would make a careless reader of decisions quadratic or overflow its stack, and a way to read any bytes.
import { readFunction, readStatements } from "../../dist/branches/written/function.js";
import { Reader } from "../../dist/source/c/reader.js";
import { unlessUnreadable } from "../../dist/source/c/token.js";
import { SourceStore, SourceText } from "../../dist/source/store.js";

const each = (size, text) => Array.from({ length: size }, (_, i) => text(i)).join("");
const inFunction = (body) => `int f(int *a) {\n${body}\nreturn 0;\n}\n`;

/** Valid C, for any size. */
export const GROWING_SOURCES = {
  "terms of &&": (size) => inFunction(`if (${each(size, (i) => `a[${i}] &&\n`)}*a) return 1;`),
  "arms of else if": (size) => inFunction(`${each(size, (i) => `if (a[${i}]) return 1;\nelse `)};`),
  "chained choices": (size) => inFunction(`*a = ${each(size, (i) => `a[${i}] ? ${i} :\n`)}0;`),
  "labels of a switch": (size) =>
    inFunction(`switch (*a) {\n${each(size, (i) => `case ${i}: return a[${i}];\n`)}}`),
  "statements on one line": (size) => inFunction(each(size, (i) => `if (a[${i}]) return 1; `)),
  "nested brackets": (size) => inFunction(`if (${"(".repeat(size)}*a${")".repeat(size)}) return 1;`),
  // The compiler passes over the first definitions, and so must the reader.
  "macros that each call the last twice": (size) =>
    `#if 0\n#define M0(x) (x && x)\n${each(size, (i) => `#define M${i + 1}(x) M${i}(M${i}(x))\n`)}#else\n` +
    `#define M${size}(x) x\n#define M60(x) x\n#endif\n${inFunction(`if (M60(*a)) return 1;`)}` +
    `int g(int a) {\nif (M${size}(a)) return 1;\nreturn 0;\n}\n`,
  "functions on one line": (size) => each(size, (i) => `int f${i}(int n) { if (n) return 1; return 2; } `),
};

/**
 * Reads bytes as one function that starts on `startLine`, in each way that a compiler's notes may ask for. Gives the
 * readings, of which those that failed are undefined.
 */
export function readDecisions(bytes, startLine = 1) {
  const source = new SourceText("/none/a.cpp", bytes, 1);
  const store = Object.assign(new SourceStore(), { get: () => source });
  const unit = {
    path: source.path,
    prelude: "",
    guesses: "",
    knowsFlags: true,
    find: () => [],
  };
  const reader = new Reader(store, () => unit);
  const endLine = source.lineStarts.length;
  const codeLines = source.lineStarts.map((_, i) => i + 1).slice(startLine - 1);
  const withoutEnd = { startLine, startColumn: 0, endLine: 0, endColumn: 0, codeLines };
  const exact = { ...withoutEnd, startColumn: 1, endLine, endColumn: bytes.length + 1 };
  const read = (place, parse) => {
    const reading = reader.read(source, place);
    return reading && unlessUnreadable(() => parse(reading));
  };
  const dialect = { isFunction: () => true, isFromLibrary: () => true };
  const asFunction = (kind) => (reading) =>
    readFunction(reading, store.vocabulary, { ...dialect, ...kind })[0];
  const clang = { isCxx: true, isClang: true };
  return [
    read(exact, asFunction({ isCxx: true, testsLoopsLast: true, isExact: true })),
    read(withoutEnd, asFunction({ ...clang, isSanitized: true, handlesMembers: true })),
    read(withoutEnd, asFunction({ ...clang, isLambda: true })),
    read({ ...withoutEnd, endLine }, (reading) =>
      readStatements(reading, { first: startLine, last: endLine }, store.vocabulary, dialect),
    ),
  ];
}
