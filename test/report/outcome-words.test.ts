import { expect, test } from "vitest";
import { missedBranches, missedConditions, nameBranches, quoterFor } from "../../src/report/outcome-words.js";
import { shownSource } from "../../src/report/shown-source.js";
import { inBackticks } from "../../src/report/words.js";
import { bothWays, namedSet, spanOf } from "../support/named-report.js";
import { fileWith } from "../support/sample-report.js";

/** The sentences for branches that were named in `source`, when the file now holds `saved`. */
function said(source, branches, saved = source) {
  const sets = [namedSet(source, 1, branches)];
  const file = fileWith("a.c", { 1: 1 }, { branches: sets });
  const quoter = quoterFor(file, shownSource(Buffer.from(saved)), inBackticks);
  return missedBranches(nameBranches(sets, quoter), quoter).map(({ words }) => words);
}

test.each([
  ["if (n < 0) f();", "n < 0", 0, 5, "`n < 0` was never true"],
  ["x = !p ? 1 : 2;", "!p", 5, 0, "`!p` was never false"],
  ["if (a && b) f();", "b", null, null, "`b` was never reached"],
  ["if (quit()) f();", "quit()", 0, 0, "`quit()` was reached, but never gave a result"],
  ["while (n > 0) f();", "n > 0", 0, 5, "the loop never ran: `n > 0` was never true"],
  ["for (i = 0; i < n; i++) f();", "i < n", 0, 5, "the loop never ran: `i < n` was never true"],
  ["while (more()) f();", "more()", 5, 0, "the loop was always left early: `more()` was never false"],
  ["do f(); while (more());", "more()", 0, 5, "the loop never repeated: `more()` was never true"],
  ["for (auto x : xs) f();", ": xs", 0, 5, "the loop never ran"],
  ["for (auto x : xs) f();", ": xs", null, null, "the loop over `xs` was never reached"],
  // One term does not decide whether a loop runs.
  ["while (p || q) f();", "q", 0, 5, "`q` was never true"],
  ["if (::ready) f();", "::ready", 0, 5, "`::ready` was never true"],
  ["if (awhile (n)) f();", "awhile (n)", 0, 5, "`awhile (n)` was never true"],
  ["if (g(1, // one\n\t2 /* two */)) f();", "g(1, // one\n\t2 /* two */)", 0, 5, "`g(1, 2 )` was never true"],
  ['if (is("a//b")) f();', 'is("a//b")', 0, 5, '`is("a//b")` was never true'],
])("in %j, %j taken %s and %s times: %s", (source, piece, whenTrue, whenFalse, expected) => {
  expect(said(source, bothWays(piece, whenTrue, whenFalse))).toEqual([expected]);
});

test("labels are named as written, and a default that is not written by its switch", () => {
  const branches = [
    ["case", "case EOF: case 0:", 0],
    ["case", "case 1:", 3],
    ["default", "kind", 0],
  ];
  expect(said("switch (kind) { case EOF: case 0: f(); case 1: g(); }", branches)).toEqual([
    "the unwritten default of `switch (kind)` was never taken",
    "`case EOF: case 0` was never taken",
  ]);
});

test("a macro's branches, and those without a name, are counted", () => {
  const inMacro = [1, 0, 2, 3].map((count) => ["macro", "CHECK(x)", count]);
  expect(said("CHECK(x);", [...inMacro, 0, 0, 4])).toEqual([
    "1 of 4 branches in `CHECK(x)` was never taken",
    "2 of 3 other branches were never taken",
  ]);
  expect(said("f();", [null, null])).toEqual(["2 branches were never reached"]);
});

test("a branch that only some instances missed says so", () => {
  expect(said("if (n) f();", [...bothWays("n", 1, 1), ...bothWays("n", 0, 1)])).toEqual([
    "`n` was never true in 1 of 2 instances",
  ]);
});

test("true comes before false, in whichever order the compiler has them", () => {
  const set = namedSet("if (n)", 1, bothWays("n", 1, 2).reverse());
  const [{ branches }] = nameBranches([set], { source: undefined, quote: inBackticks }).named;
  expect(branches).toMatchObject([
    { kind: "true", count: 1 },
    { kind: "false", count: 2 },
  ]);
});

test("a long condition is cut", () => {
  const name = "x".repeat(200);
  expect(said(`if (${name})`, bothWays(name, 0, 1))).toEqual([`\`${"x".repeat(79)}…\` was never true`]);
});

const ACCENTED = 'f();\nputs("é€"); if (n < 0) f();\n';

test.each([
  ["UTF-8", ACCENTED, ACCENTED],
  ["CRLF", ACCENTED, ACCENTED.replaceAll("\n", "\r\n")],
  ["a byte order mark", "if (n < 0) f();", "\ufeffif (n < 0) f();"],
  ["Latin-1", Buffer.from('puts("éé"); if (n < 0) f();', "latin1"), undefined],
  ["Shift-JIS", Buffer.from('puts("\x82\xa0\x95\\"); if (n < 0) f();', "latin1"), undefined],
  ["UTF-8 with a stray byte", Buffer.from('puts("\xc3\xa9\x93"); if (n < 0) f();', "latin1"), undefined],
])("columns count the bytes of a source with %s", (_, source, saved) => {
  expect(said(source, bothWays("n < 0", 0, 1), saved)).toEqual(["`n < 0` was never true"]);
});

test("nothing is quoted from a source that no longer fits", () => {
  const branches = [...bothWays("a", 0, 1), ...bothWays("n < 0", 1, 1)];
  expect(said("if (a || n < 0)", branches, "if (b || length)")).toEqual([
    "the condition at line 1, column 5 was never true",
  ]);
});

test("a term of MC/DC has its text where that is known", () => {
  const source = "if (a && !b) f();";
  const condition = { line: 1, coveredTrue: [true, true], coveredFalse: [true, false] };
  const words = (terms) => {
    const conditions = [{ ...condition, terms }];
    const file = fileWith("a.c", { 1: 1 }, { conditions });
    const quoter = quoterFor(file, shownSource(Buffer.from(source)), inBackticks);
    return missedConditions(conditions, quoter).map((miss) => miss.words);
  };
  expect(words([spanOf(source, "a"), spanOf(source, "!b")])).toEqual([
    "condition 2 of 2, `!b`, lacks its false case",
  ]);
  expect(words(undefined)).toEqual(["condition 2 of 2 lacks its false case"]);
});
