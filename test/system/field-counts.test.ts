/** What real programs contain, and what tsgcov counts in them with default settings. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { decodeCounts } from "../../src/gcda/decode.js";
import { encodeCounts } from "../../src/gcda/write.js";
import { scratch, sh } from "../support/cli.js";
import { cleanReport, report } from "../support/report.js";

/** Compiles the sources one by one, links and runs them. A source is text, bytes or a list of lines. */
function build(sources, compiler = "gcc", flags = "") {
  const folder = scratch(
    Object.fromEntries(
      Object.entries(sources).map(([name, text]) => [
        name,
        Array.isArray(text) ? `${text.join("\n")}\n` : text,
      ]),
    ),
  );
  const compiled = Object.keys(sources).filter((name) => /\.(c|cpp|f90)$/.test(name));
  sh(
    `${compiler} --coverage ${flags} -c ${compiled.join(" ")}; ${compiler} --coverage *.o -o app; ./app`,
    folder,
  );
  return folder;
}

const only = (folder, ...args) => Object.values(cleanReport(args, folder))[0];
const shapes = ({ branches }) =>
  Object.fromEntries(Object.entries(branches).map(([line, counts]) => [line, counts.length]));
const warnings = (messages) => messages.match(/warning:/g)?.length ?? 0;

function changeCounters(path, change) {
  const data = decodeCounts(readFileSync(path), path);
  for (const record of data.records)
    if (record.kind === "counters") record.values = record.values.map(change);
  writeFileSync(path, encodeCounts(data));
}

const LOOP = [
  "int main(void) {",
  "  int odd = 0;",
  "  for (int i = 0; i < 4; i++)",
  "    if (i & 1)",
  "      odd++;",
  "  return odd - 2;",
  "}",
];

describe("inputs", () => {
  test("a missing header and a #line past the end keep their counts, with one warning", () => {
    const main = ['#include "gone.h"', "int main(void) {", '#line 900 "rules.y"', "  return made();", "}"];
    const folder = build({
      "main.c": main,
      "gone.h": ["static int made(void) { return 0; }"],
      "rules.y": ["%%"],
    });
    sh("rm gone.h", folder);
    const { status, files, messages } = report([], folder);
    expect([status, warnings(messages), files["gone.h"].lines, files["rules.y"].lines]).toEqual([
      0,
      1,
      { 1: 1 },
      { 900: 1 },
    ]);
    expect(messages).toMatch(/gone\.h.*\n.*rules\.y/);
  });

  test("an object that never ran is 0%, and one with no function or empty notes is nothing", () => {
    const folder = build({ "main.c": LOOP, "data.c": ["int data = 1;"] });
    sh(
      "echo 'int idle(int n) { return n ? 1 : 2; }' >idle.c; gcc --coverage -c idle.c; : >empty.gcno",
      folder,
    );
    const files = cleanReport([], folder);
    expect(Object.keys(files)).toEqual(["idle.c", "main.c"]);
    expect(files["idle.c"]).toEqual({
      lines: { 1: 0 },
      functions: { idle: 0 },
      branches: { 1: [null, null] },
    });
  });

  test.each([
    ["older than the notes", "echo >>b.c; gcc --coverage -c b.c", "b.gcda: stale"],
    ["cut short", "truncate -s -9 b.gcda", "b.gcda: cut short"],
  ])("counts that are %s are named, and the rest is reported", (_, damage, message) => {
    const folder = build({
      "a.c": ["int b(void);", "int main(void) { return b(); }"],
      "b.c": ["int b(void) { return 0; }"],
    });
    sh(damage, folder);
    expect(report([], folder)).toMatchObject({
      status: 3,
      messages: expect.stringContaining(message),
      files: { "a.c": { lines: { 2: 1 } }, "b.c": { lines: { 1: 0 } } },
    });
  });

  test("counters that lost updates give no negative count, and one warning", () => {
    const folder = build({ "main.c": LOOP });
    // The loop's own counter drops from 4 to 0, below that of the `if` inside it.
    changeCounters(join(folder, "main.gcda"), (value) => (value === 4n ? 0n : value));
    expect(sh("gcov -b -t --json-format main.gcda", folder)).toMatch(/"count": -/);
    const { status, lcov, messages } = report([], folder);
    expect([status, warnings(messages)]).toEqual([0, 1]);
    expect(messages).toContain("-fprofile-update=atomic");
    expect(lcov).not.toMatch(/[:,]-\d/);
  });

  test("counts past 2^32 are exact, and past 2^53 get a warning", () => {
    const folder = build({ "main.c": LOOP });
    changeCounters(join(folder, "main.gcda"), (value) => value * 1_000_000_000_001n);
    expect(only(folder).lines[3]).toBe(5_000_000_000_005);
    changeCounters(join(folder, "main.gcda"), (value) => value * 10_000n);
    expect(report([], folder)).toMatchObject({ status: 0, messages: expect.stringContaining("2^53") });
  });

  test("one source built with two -D has the lines of both, and only equal branches are summed", () => {
    const source = [
      "#if MODE",
      "int pick(int n) { return n; }",
      "#else",
      "int pick(int n) { return -n; }",
      "#endif",
      "int main(int n, char **v) {",
      "  if (n > 5) return 1;",
      "  if (n > 7 || (MODE && n > 2)) return 2;",
      "  return pick(0);",
      "}",
    ];
    const folder = scratch({ "a.c": source.join("\n") });
    sh("for m in 0 1; do gcc --coverage -DMODE=$m a.c -o app$m; ./app$m; done", folder);
    const { lines, functions, branches } = only(folder);
    expect([lines[2], lines[4], functions]).toEqual([1, 1, { pick: 2, main: 2 }]);
    expect([branches[7], branches[8].length]).toEqual([[0, 2], 6]);
  });

  test("names that start with two underscores are counted", () => {
    const module = [
      "module m",
      "contains",
      "  subroutine s()",
      "  end subroutine",
      "end module",
      "program p",
      "  use m",
      "  call s()",
      "end program",
    ];
    const files = cleanReport([], build({ "m.f90": module, "c.c": ["void __hidden(void) {}"] }, "gfortran"));
    expect([files["m.f90"].functions.__m_MOD_s, files["c.c"].functions.__hidden]).toEqual([1, 0]);
  });
});

describe("markers", () => {
  const text = (word) =>
    `int main(void) {\n\f\n  const char *s = "${word}"; // LCOV_EXCL_LINE\n  return !s; /* ${word} */\n}\n`;
  const withBytes = (...bytes) => Buffer.from(text(String.fromCharCode(...bytes)), "latin1");

  test.each([
    ["Latin-1", withBytes(0xe9), ""],
    ["Shift-JIS, where a character ends in a backslash", withBytes(0x95, 0x5c), "-finput-charset=CP932"],
    ["Latin-1, where an escape follows a letter", withBytes(0xe9, 0x5c, 0x22), ""],
    ["UTF-8, where an escape follows a character", text('é–\\"'), ""],
    ["UTF-16", Buffer.from(`\ufeff${text("é")}`, "utf16le"), "-finput-charset=UTF-16 -nostdinc"],
    ["a BOM and CRLF", `\ufeff${text("é").replaceAll("\n", "\r\n")}`, ""],
    ["lone CRs", text("a").replaceAll("\n", "\r"), ""],
  ])("are honoured in a source with %s", (_, source, flags) => {
    expect(only(build({ "a.c": source }, "gcc", flags)).lines).toEqual({ 1: 1, 4: 1 });
  });

  test("are not found in strings, and a START with no STOP is a warning", () => {
    const source = [
      "int main() {",
      '  auto a = "// LCOV_EXCL_LINE";',
      '  auto b = R"(" /* LCOV_EXCL_LINE */)";',
      "  // LCOV_EXCL_START",
      "  return a == b;",
      "}",
    ];
    const { status, files, messages } = report([], build({ "a.cpp": source }, "g++"));
    expect([status, Object.keys(files["a.cpp"].lines)]).toEqual([0, ["1", "2", "3", "5"]]);
    expect(messages).toContain("a.cpp:4: LCOV_EXCL_START has no STOP");
  });
});

describe("C++", () => {
  const STRINGS = [
    "#include <map>",
    "#include <stdexcept>",
    "#include <string>",
    "#include <vector>",
    "struct Node { std::string name; Node(std::string n) : name(n) {} virtual ~Node() {} };",
    "static bool odd(const std::string& s) { return s.size() % 2; }",
    "int main(int n, char**) {",
    '  std::vector<std::string> words{"a", "bb"};',
    "  static std::map<std::string, int> seen;",
    "  for (const auto& word : words) {",
    '    std::string copy = word + "!";',
    "    if (copy.size() > 9) break;",
    "    seen[copy]++;",
    "  }",
    '  Node* node = new Node("x");',
    "  delete node;",
    '  std::string name = n > 1 ? std::string("a") : std::string("b");',
    "  try {",
    "    words.at(5) = name;",
    "  } catch (const std::out_of_range&) {",
    "    if (n > 1) return 1;",
    "  } catch (...) {",
    "    if (odd(name)) throw;",
    "  }",
    "  return 0;",
    "}",
  ];

  test.each(["g++-11", "g++-12"])("with %s, only the branches in the source are counted", (compiler) => {
    const folder = build({ "a.cpp": STRINGS }, compiler);
    expect(shapes(only(folder))).toEqual({ 10: 2, 12: 2, 17: 2, 21: 2, 23: 2 });
    // A branch that gcov shows on the closing brace moves to the line of its test.
    const all = (flag) => Object.values(only(folder, flag).branches).flat().sort();
    expect(all("--exception-branches")).toEqual(all("--raw"));
  });

  test("with clang, only lines with decisions have branches", () => {
    // clang 14 leaves an arc of the range-based loop out of its notes. Its test counts all the same, with a warning.
    const { files, messages } = report([], build({ "a.cpp": STRINGS }, "clang++"));
    expect(Object.keys(files["a.cpp"].branches)).toEqual(["10", "12", "17", "21", "23"]);
    expect(messages).toContain("clang's --coverage did not count one of the branches");
  });

  test("a source that was edited since the build hides no branch", () => {
    const folder = build({ "a.cpp": LOOP }, "g++");
    writeFileSync(join(folder, "a.cpp"), "int x;\n".repeat(9));
    expect(shapes(report([], folder).files["a.cpp"])).toEqual({ 3: 2, 4: 2 });
  });

  test("a line that is always left by an exception has only its written branches", () => {
    const source = [
      "bool fail() { throw 1; }",
      "int main() {",
      "  try {",
      "    if (fail()) return 1;",
      "  } catch (int) {}",
      "}",
    ];
    expect(only(build({ "a.cpp": source }, "g++")).branches).toEqual({ 4: [null, null] });
  });

  test("a template with three instances, one never called, is one function with its branches summed", () => {
    const source = [
      "template <class T> int sign(T n) {",
      "  if (n < 0) return -1;",
      "  return 1;",
      "}",
      "template int sign(char);",
      "int main() { return sign(-1) + sign(2.0); }",
    ];
    const folder = build({ "a.cpp": source }, "g++");
    expect(only(folder)).toEqual({
      lines: { 1: 2, 2: 2, 3: 1, 6: 1 },
      functions: { _Z4signIcEiT_: 2, main: 1 },
      branches: { 2: [1, 1] },
    });
    const apart = only(folder, "--separate-instances");
    expect([Object.keys(apart.functions).length, apart.branches[2].length]).toEqual([4, 6]);
  });

  test("a virtual destructor whose deleting variant never ran is one covered function", () => {
    const { functions } = only(
      build({ "a.cpp": ["struct A {", "  virtual ~A() {}", "};", "int main() { A a; }"] }, "g++"),
    );
    expect(Object.values(functions)).toEqual([1, 1]);
  });

  test("a macro's functions on one line stay apart, and its body is counted", () => {
    const source = [
      "#define TEST(n) struct n { n() {} void run(); void skip(); }; void n::skip() {} void n::run()",
      "TEST(Adds) {",
      "  volatile int sum = 2;",
      "}",
      "int main() { Adds().run(); }",
    ];
    const { lines, functions } = only(build({ "a.cpp": source }, "g++"));
    expect(functions).toEqual({ _ZN4AddsC2Ev: 1, _ZN4Adds3runEv: 1, _ZN4Adds4skipEv: 0, main: 1 });
    expect(lines[3]).toBe(1);
  });
});
