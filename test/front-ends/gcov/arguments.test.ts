import { expect, test } from "vitest";
import { parseArguments } from "../../../src/front-ends/gcov/arguments.js";
import { flagsOf } from "../../../src/front-ends/gcov/flags.js";
import { compilePosixRegex } from "../../../src/front-ends/gcov/posix-regex.js";
import { scratch } from "../../support/cli.js";
import { enter, gcov } from "./support.js";

const parse = (...args) => parseArguments(args, flagsOf(16));

test("flags cluster, take values attached or apart, and may follow the inputs", () => {
  expect(parse("a.c", "-bcoobj", "b.c", "-s", "-src", "--", "-u")).toMatchObject({
    inputs: ["a.c", "b.c", "-u"],
    branches: true,
    branchCounts: true,
    unconditional: false,
    objectPath: "obj",
    sourcePrefix: "-src",
  });
});

test("a long flag may be shortened, and its exact name wins over longer ones", () => {
  expect(parse("--obj", "x", "--prime-paths", "a.c")).toMatchObject({
    objectPath: "x",
    primePaths: true,
    pathsAsLines: { covered: false, uncovered: false },
  });
});

test("an optional value is taken only after =", () => {
  expect(parse("--prime-paths-lines", "covered")).toMatchObject({
    inputs: ["covered"],
    pathsAsLines: { covered: false, uncovered: true },
  });
});

test("--version is answered whatever follows it", () => {
  expect(parse("-vZ", "--nonsense").version).toBe(true);
});

test("a response file holds quoted words and further response files", () => {
  enter(scratch({ outer: `"my file.c" it\\'s.c\n@inner @absent`, inner: "-o 'a \"b\"'c" }));
  expect(parse("@outer")).toMatchObject({ inputs: ["my file.c", "it's.c", "@absent"], objectPath: 'a "b"c' });
});

test("a response file may be saved on Windows, and keeps the bytes of its names", () => {
  const windows = Buffer.from("\ufeffa.c\r\nwide\u3000space.c\r\n", "utf16le");
  enter(scratch({ windows, latin: Buffer.from("caf\xe9.c", "latin1") }));
  expect(parse("@windows", "@latin").inputs).toEqual(["a.c", "wide\u3000space.c", "caf\udce9.c"]);
});

test.each([
  [[], "no input file"],
  [["-Z", "a.c"], "invalid option -- 'Z'"],
  [["--nonsense", "a.c"], "unrecognized option '--nonsense'"],
  [["--branch", "a.c"], "option '--branch' is ambiguous"],
  [["--stdout=yes", "a.c"], "option '--stdout' doesn't allow an argument"],
  [["a.c", "-o"], "option '-o' requires an argument"],
  [["--prime-paths-source=some", "a.c"], "not 'some'"],
  [["--include", "a(", "a.c"], "'a(' is not an extended regular expression"],
  [["@loop"], "@loop includes itself"],
])("%j is refused with gcov's exit code", async (args, message) => {
  enter(scratch({ loop: "@loop" }));
  expect(await gcov(args)).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining(message) });
});

test.each([
  ["^[[:upper:]_]+$", "A_B", "a_b"],
  ["[]a]", "]", "b"],
  ["[^]]", "a", "]"],
  ["[\\w]", "\\", "a"],
  ["\\d", "d", "1"],
  ["\\<add\\>", "A::add(int)", "A::address()"],
  ["int)", "f(int)", "f(int*"],
  ["operator\\[\\]", "operator[]", "operator()"],
])("the POSIX pattern %s matches %s but not %s", (pattern, yes, no) => {
  const regex = compilePosixRegex(pattern);
  expect([regex.test(yes), regex.test(no)]).toEqual([true, false]);
});

test.each(["[]", "[a", "[[:nothing:]]", "a\\"])("the POSIX pattern %s is malformed", (pattern) => {
  expect(compilePosixRegex(pattern)).toBeUndefined();
});
