import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderGlob } from "../../../src/build/filter.js";
import { readerFor } from "../../../src/passes/units.js";
import { spell } from "../../../src/source/c/spelling.js";
import { textOf } from "../../../src/source/c/token.js";
import { SourceStore } from "../../../src/source/store.js";
import { scratch } from "../../support/cli.js";

/**
 * Reads `a.c` of a project from its line `// here` on. `flags` gives the build a compile_commands.json. Files under
 * `../` lie outside the project, and lines that end in `// code` have code in the notes.
 */
function read(files, { flags = undefined, path = "a.c", foreign = [], ...options } = {}) {
  const all = typeof files === "string" ? { "a.c": files } : files;
  const folder = scratch(
    Object.fromEntries(Object.entries(all).map(([name, text]) => [join("p", name), text])),
  );
  const root = join(folder, "p");
  if (flags !== undefined) {
    const command = { directory: root, file: "a.c", command: `gcc ${flags} -c a.c -o a.o` };
    writeFileSync(join(root, "compile_commands.json"), JSON.stringify([command]));
  }
  const sources = new SourceStore();
  const object = { unit: join(root, "a.c"), notes: join(root, "a.gcno"), cwd: root };
  const build = {
    root,
    sources: [{ path: join(root, path), wanted: true, object }],
    foreign: foreign.map((name) => folderGlob(join(root, name))),
  };
  const reader = readerFor(build, sources);
  const source = sources.get(join(root, path));
  const lines = source.text.split("\n");
  const startLine = lines.indexOf("// here") + 1 || lines.length;
  const codeLines = lines.flatMap((line, i) => (line.endsWith("// code") ? [i + 1] : []));
  const reading = reader.read(
    source,
    { startLine, endLine: lines.length, startColumn: 0, endColumn: 0, codeLines },
    options,
  );
  const words = reading?.tokens.map((token) => textOf(token, source.bytes));
  return (
    reading && { ...reading, reader, vocabulary: sources.vocabulary, source, words, text: words.join(" ") }
  );
}

describe("macros are expanded as the standard says", () => {
  test.each([
    ["arguments first", "#define TWICE(x) x + x\n#define ONE 1\nTWICE(ONE)", "1 + 1"],
    ["a name without arguments stays", "#define F(x) x\ng(F, 2)", "g ( F , 2 )"],
    ["no macro within itself", "#define a b + a\n#define b a\n#define ID(x) x\nID(a)", "a + a"],
    ["a result that takes what follows", "#define F(x) [x]\n#define G F\nG(1)", "[ 1 ]"],
    ["pasting, also of nothing", "#define J(a, b) a ## b\nJ(x, 12) J(, y) J(z,) J(,) J(&, &)", "x12 y z &&"],
    [
      "no expansion beside ##",
      "#define N 2\n#define J(a, b) a ## b\n#define K(a, b) J(a, b)\nJ(x, N) K(x, N)",
      "xN x2",
    ],
    ["a pasted name", "#define ON_a(c) if (c)\n#define ON(k, c) ON_ ## k(c)\nON(a, n)", "if ( n )"],
    ["a string of an argument", "#define S(x) #x\nS(a && b)", '""'],
    ["commas within parentheses", "#define SECOND(a, b) b\nSECOND((1, 2), 3)", "3"],
    [
      "__VA_OPT__",
      "#define L(f, ...) p(f __VA_OPT__(,) __VA_ARGS__)\nL(a) L(a, b, c)",
      "p ( a ) p ( a , b , c )",
    ],
    ["GNU's comma", "#define L(f, rest...) p(f, ## rest)\nL(a) L(a, b)", "p ( a ) p ( a , b )"],
    [
      "a macro chosen by the number of arguments",
      "#define PICK(a, b, n, ...) n\n#define C1(a) if (a)\n#define C2(a, b) if (a || b)\n" +
        "#define C(...) PICK(__VA_ARGS__, C2, C1)(__VA_ARGS__)\nC(x) C(x, y)",
      "if ( x ) if ( x || y )",
    ],
    ["each definition in its place", "// here\n#define V 2\nV\n#undef V\nV\n#define V 3\nV", "2 V 3"],
    ["a directive in a comment", "/*\n#define V 2\n*/\nV", "V"],
  ])("%s", (_, text, expected) => expect(read(text)).toMatchObject({ text: expected, doubts: [] }));
});

describe("an #if", () => {
  const truthOf = (condition, options = undefined) => {
    const { text, doubts } = read(
      `#define TWO 2\n#undef NONE\n// here\n#if ${condition}\nyes\n#else\nno\n#endif`,
      options,
    );
    return doubts.length > 0 ? "unknown" : text;
  };

  test.each([
    ["TWO * 3 == 6 && defined TWO && !defined(NONE)", "yes"],
    ["(1 << 4 | 010) >> 3 != 3 ? 1 : NONE", "no"],
    ["ELSEWHERE", "unknown"],
    ["0 && ELSEWHERE", "no"],
    ["ELSEWHERE || TWO", "yes"],
    ["__has_include(<a.h>)", "unknown"],
    ["-1 > 0u", "unknown"],
    ["1 / 0", "unknown"],
    ["1 +", "unknown"],
  ])("%s is %s", (condition, expected) => expect(truthOf(condition)).toBe(expected));

  test("of a name that nothing defines is false once the flags and the libraries are known, unless the name is the compiler's", () => {
    const flags = "-DGIVEN=3";
    const truths = ["ELSEWHERE", "GIVEN == 3", "defined __SSE2__"].map((each) =>
      truthOf(each, { flags, libraries: true }),
    );
    expect(truths).toEqual(["no", "yes", "unknown"]);
  });

  test("is settled by the arm that has code", () => {
    expect(read("// here\n#if A\na\n#elif B\nb // code\n#else\nc\n#endif")).toMatchObject({
      text: "b",
      doubts: [],
    });
  });

  test("within a statement puts all of that in doubt", () => {
    expect(read("// here\nf();\nif (a\n#if B\n&& b\n#endif\n)\ng();\nh();").doubts).toEqual([
      { first: 3, last: 8 },
    ]);
  });
});

describe("a macro with several definitions", () => {
  const text =
    "#ifdef STRICT\n#define CHECK(c) if (c) die()\n#else\n#define CHECK(c) pass()\n#endif\nCHECK(n)";

  test("is in doubt, and is first read as it is without -D", () => {
    expect(read(text)).toMatchObject({ text: "pass ( )", doubts: [{ first: 6, last: 6 }], choices: 2 });
    expect(read(text, { choice: 1 }).text).toBe("if ( n ) die ( )");
  });

  test("is certain where the build has recorded its flags", () => {
    expect(read(text, { flags: "-DSTRICT" })).toMatchObject({ text: "if ( n ) die ( )", doubts: [] });
    expect(read(text, { flags: "" })).toMatchObject({ text: "pass ( )", doubts: [] });
  });

  test("stays as it is written where no test depends on it", () => {
    expect(read("#if A\n#define N 0\n#else\n#define N get()\n#endif\nN")).toMatchObject({
      text: "N",
      doubts: [],
    });
  });

  test("is certain within the arm that defines it", () => {
    const inArm = "#if A\n#define M(c) if (c)\n#else\n#define M(c) while (c)\n// here\nM(n)";
    expect(read(inArm)).toMatchObject({ text: "while ( n )", doubts: [] });
  });
});

describe("macros come from", () => {
  const ON = "#define ON(c) if (c)\n";
  const certain = { text: "if ( n )", doubts: [] };

  test("-D", () => expect(read("ON(n)", { flags: "'-DON(c)=if (c)'" })).toMatchObject(certain));

  test("-include, and a generated header outside the project", () => {
    const files = { "a.c": "ON(n)", "../build/pch.h": '#include "made.h"', "../build/gen/made.h": ON };
    const { tokens, ...reading } = read(files, { flags: "-include ../build/pch.h -I../build/gen" });
    expect(reading).toMatchObject(certain);
    expect(tokens[0].from.isLibrary).toBe(false);
  });

  test("the header that the compiler finds first, of two with one name", () => {
    const files = { "a.c": "#include <m.h>\nON(n)", "x/m.h": "#define ON(c) while (c)", "y/m.h": ON };
    expect(read(files, { flags: "-Iy -Ix" })).toMatchObject(certain);
    expect(read({ ...files, "a.d": "a.o: a.c y/m.h\n" })).toMatchObject(certain);
    expect(read(files).doubts).not.toEqual([]);
  });

  test("a header whose name a macro gives", () => {
    expect(read({ "a.c": "#include CONFIG\nON(n)", "c.h": ON }, { flags: `'-DCONFIG="c.h"'` })).toMatchObject(
      certain,
    );
  });

  test("the unit that includes a header, up to that place", () => {
    const files = { "a.c": `${ON}#include "h.h"\n#undef ON\n`, "h.h": "ON(n)" };
    expect(read(files, { path: "h.h" })).toMatchObject(certain);
  });

  test("a header in a folder above the source, rather than its namesake elsewhere", () => {
    const files = {
      "a.c": '#include "sub/b.c"',
      "sub/b.c": '#include "m.h"\nON(n)',
      "m.h": ON,
      "old/m.h": "",
    };
    expect(read(files, { path: "sub/b.c" })).toMatchObject(certain);
  });

  test("no header that the unit does not include", () => {
    expect(read({ "a.c": "ON(n)", "other.h": ON }).text).toBe("ON ( n )");
  });

  test("headers that include each other", () => {
    const guarded = (name, other, more) =>
      `#ifndef ${name}\n#define ${name}\n#include "${other}"\n${more}#endif\n`;
    const files = {
      "a.c": '#include "x.h"\nON(n)',
      "x.h": guarded("X", "y.h", ""),
      "y.h": guarded("Y", "x.h", ON),
    };
    expect(read(files)).toMatchObject(certain);
  });
});

describe.each([
  ["-isystem", "../lib/each.h", { flags: "-isystem ../lib" }],
  ["--foreign", "vendor/each.h", { foreign: ["vendor"] }],
])("the macro of a library, by %s,", (_, header, options) => {
  const files = {
    "a.c": "#include <each.h>\n#define LIMIT (m ? 2 : 3)\nEACH(LIMIT)",
    [header]: "#define EACH(n) while (n)",
  };

  test("is expanded only on request", () => {
    expect(read(files, options).text).toBe("EACH ( ( m ? 2 : 3 ) )");
    expect(read(files, { ...options, libraries: true, keeps: () => true }).words[0]).toBe("EACH");
  });

  test("marks its own tokens, and not those of its arguments", () => {
    const { tokens, words } = read(files, { ...options, libraries: true });
    expect(words.filter((_, i) => tokens[i].from?.isLibrary)).toEqual(["while", "(", ")"]);
  });
});

test("tokens are quoted from the innermost place that holds them all", () => {
  const { tokens, words, source } = read(
    "#define LOWER(c) (c | 32)\n#define IS_ALPHA(c) LOWER(c) >= 'a' && \\\n  c < 127\nIS_ALPHA(p[i + 1]) || done",
  );
  const quote = (first, last) => spell(source, tokens[words.indexOf(first)], tokens[words.indexOf(last)]);
  expect(quote("(", "'a'")).toEqual({ text: "LOWER(c) >= 'a'", macro: "IS_ALPHA" });
  expect(quote("'a'", "127")).toEqual({ text: "'a' && c < 127", macro: "IS_ALPHA" });
  expect(quote("p", "32")).toEqual({ text: "c | 32", macro: "LOWER" });
  expect(quote("i", "1")).toEqual({ text: "i + 1", macro: undefined });
  expect(quote("127", "done")).toEqual({ text: "IS_ALPHA(p[i + 1]) || done", macro: undefined });
});

test("a macro reaches the tokens of each of its definitions, and of the macros that they name", () => {
  const { reader, vocabulary, source } = read(
    "#if A\n#define M(c) N(c)\n#else\n#define M(c) x\n#endif\n#define N assert\ny",
  );
  const reached = (name) => reader.tokensReachedBy(source, vocabulary.codeOf(name));
  expect(["assert", "x", "y"].map((word) => reached("M").has(vocabulary.codeOf(word)))).toEqual([
    true,
    true,
    false,
  ]);
  expect(reached("y")).toBeUndefined();
});

test("what a macro makes has the line of its name, as in the notes", () => {
  const { tokens } = read("#define F(a, b) a + b\n// here\nF(x,\n  y) + z");
  expect(tokens.map(({ line }) => line)).toEqual([3, 3, 3, 4, 4]);
});

test.each([
  [
    "doubles at each of 40 steps",
    Array.from({ length: 40 }, (_, i) => `#define M${i} M${i + 1} M${i + 1}\n`).join("") + "M0",
  ],
  ["is nested too deeply", `#define F(x) x\n${"F(".repeat(300)}1${")".repeat(300)}`],
  ["has no end", "#define F(x) x\nF(1"],
])("an expansion that %s is unknown", (_, text) => expect(read(text)).toBeUndefined());
