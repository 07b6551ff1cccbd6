// Nothing leaves the figures without a witness, and code that never ran shows, whatever line it shares.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { collect } from "../../dist/index.js";
import { annotationsOf, describeFile } from "../support/annotated.js";
import { scratch, sh, tsgcov } from "../support/cli.js";

/** Builds and runs the first of `files`, which may use the headers in `library`. */
async function build(command, files, library = {}) {
  const root = scratch(files);
  const [[path, text]] = Object.entries<string>(files);
  sh(`${command} -w --coverage -isystem ${scratch(library)} ${path} -o program && ./program`, root);
  const report = async () =>
    (await collect([root], { root, jobs: 1 })).coverage.files.find((each) => each.path === path);
  const file = await report();
  const expectAsAnnotated = () => expect(describeFile(file, text)).toEqual(annotationsOf(text));
  const explanation = () => tsgcov(["report", "--explain", path], { cwd: root }).stdout;
  const gaps = () => tsgcov(["report", "-f", "gaps"], { cwd: root }).stdout;
  return { root, file, report, expectAsAnnotated, explanation, gaps };
}

test("a test that nothing accounts for stays counted, with the tests beside it", async () => {
  const flags = `'-DCHECK(c)=if (c) use()' '-Dwhen(c)=if (c) use()' '-DSTEP=if (n) use();'`;
  const { expectAsAnnotated } = await build(`g++ ${flags}`, {
    "a.cpp": `#include <cassert>
void use() {} //= missed
int REQUIRE(int n) { return n; }
int main(int n, char **) {
  n--;
  CHECK(n); //= unnamed: 0, 1
  REQUIRE(n && REQUIRE(n)); //= n: true 0, false 1; REQUIRE(n): true 0, false 0
  static int k = 3; when(n); //= unnamed: 0, 1
  STEP assert(n < 5 && "small"); //= unnamed: 0, 1
  return n;
}
`,
  });
  expectAsAnnotated();
});

test("an edit within a line takes no branch out of the figures", async () => {
  const text = "int main(int n, char **v) {\n  if (n > 9) n = 9;\n  return n - 1;\n}\n";
  const { root, report } = await build("gcc", { "a.c": text });
  writeFileSync(join(root, "a.c"), text.replace("if (n > 9) n = 9", "assert(n)"));
  expect((await report()).branches).toMatchObject([{ line: 2, counts: [0, 1], outcomes: [null, null] }]);
});

test("assertions and the macros of libraries are witnesses, unless their arms hold the caller's code", async () => {
  const { expectAsAnnotated, explanation } = await build("gcc", {
    "a.c": `#define _GNU_SOURCE
#include <assert.h>
#include <errno.h>
#include <stddef.h>
#include <sys/queue.h>
#include <unistd.h>
#define MUST(c) do { assert(c); } while (0)
struct item { int size; SLIST_ENTRY(item) next; } one = {1}, *p;
SLIST_HEAD(list, item) all = {&one}, none;
int same(int n) { return n; }
int main(void) {
  assert(one.size > 0 && "it must be positive");
  MUST(one.size < 5 || same(0));
  SLIST_FOREACH(p, &all, next) if (p->size > 9) one.size = 0; //= p->size > 9: true 0, false 1
  SLIST_FOREACH(p, &none, next) same(1); //= SLIST_FOREACH(p, &none, next): 0, 1
  if (TEMP_FAILURE_RETRY(same(1)) < 0) //= TEMP_FAILURE_RETRY(same(1)) < 0: true 0, false 1
    return 1; //= missed
  return 0;
}
`,
  });
  expectAsAnnotated();
  expect(explanation()).toContain("(the assertion `assert`), at lines 12, 13");
  expect(explanation()).toContain("2 branches (within the library's macro `SLIST_FOREACH`), at line 14");
});

test("a condition within a macro is named, and a decision without a branch is marked", async () => {
  const { file, gaps } = await build("gcc", {
    "a.c": `#define IS_LOWER(c) ((c) >= 'a' && half(c) <= 61)
_Bool flag = 1;
int half(int n) { return n / 2; }
long pick(int have, long value, long spare) { return have > 0 ? value : spare; }
int main(int n, char **v) {
  int least = n < half(4) ? 1 : 0;
  int other = flag == 0 ? 1 : n;
  if (IS_LOWER('b' + n)) n = pick(n, 0, 7);
  return n;
}
`,
  });
  expect(gaps()).toContain("`(c) >= 'a'` in `IS_LOWER('b' + n)` was never false");
  expect(gaps()).toContain("`have > 0` was never false");
  // GCC turns this choice round for an `int`, but not for a `_Bool`, and the function does not say which it is.
  expect(file.branches.find(({ line }) => line === 7).outcomes).toEqual([null, null]);
  expect(file.unmeasured).toEqual([{ line: 6, column: 15, endLine: 6, endColumn: 26 }]);
});

describe.each(["g++", "clang++"])("under %s", (compiler) => {
  test("a handler counts as an outcome where it has no line to itself", async () => {
    const { expectAsAnnotated, gaps } = await build(compiler, {
      "a.cpp": `void raise(int n) { if (n) throw n; } //= n: true 2, false 2
int total;
int main() {
  try { raise(0); } catch (int) { total++; } //= catch (int): 0
  try { raise(0); } catch (...) { total++; } //= catch (...): 0
  try { raise(1); } catch (char) { total++; } catch (int) { total--; } //= catch (char): 0; catch (int): 1
  try {
    raise(1);
  } catch (int) {
    total++;
  }
  return total;
}
`,
    });
    expectAsAnnotated();
    expect(gaps()).toContain("a.cpp:4:21: warning: `catch (int)` never caught anything");
  });

  test("what the compiler adds for objects is left out, and an initializer's decision is not", async () => {
    const { file } = await build(`${compiler} -std=c++20`, {
      "a.cpp": `#include <initializer_list>
struct Text { Text(int = 0) {} ~Text() {} bool operator==(const Text &) const { return true; } };
int level; int same(int n) { return n; }
Text globals[2] = {1, 2};
struct Key {
  int major = level ? same(1) : same(2);
  Text tag;
  bool operator==(const Key &) const = default;
};
struct Base {
  virtual ~Base() {
    level += 0;
  }
};
constexpr int twice(int n) {
  if (__builtin_is_constant_evaluated())
    return n + n;
  return 2 * n;
}
int main() {
  static Text once(1), again(2);
  for (Base *each : {new Base, new Base, new Base})
    delete each;
  return twice(!(Key() == Key()));
}
`,
    });
    expect(file.lines.counts).not.toContain(0);
    expect(file.branches.map(({ counts }) => counts.toSorted())).toEqual([
      [0, 2],
      [1, 3],
    ]);
    expect(file.functions.find(({ name }) => name.startsWith("_ZN4BaseD")).count).toBe(3);
  });
});

test.each(["-O0", "-O2"])(
  "a lambda that never ran shows at %s, and one of a library's macro does not",
  async (level) => {
    const library = {
      "log.h":
        "inline int level;\ntemplate <class F> void emit(F make) { if (level) make(); }\n#define TRACE(x) emit([&] { return (x); })\n",
    };
    const { file } = await build(
      `g++ -std=c++17 ${level}`,
      {
        "a.cpp": `#include <log.h>
__attribute__((noipa)) int same(int n) { return n; }
int (*volatile steps[])() = {
  [] { return same(0); },
  [] { return same(1); },
};
int main(int n, char **) {
  TRACE(n);
  return steps[n - 1]();
}
`,
      },
      library,
    );
    expect(file.lines.numbers.filter((_, i) => file.lines.counts[i] === 0)).toEqual([5]);
    expect(file.functions.filter(({ count }) => count === 0).map(({ line }) => line)).toEqual([5]);
  },
);

describe("a line is missed if a call kept its last statement from ever running", () => {
  const text = `#include <cstdlib>
int n;
int fail(int does) { if (does) throw 1; return 0; }
void fine() {}
void quit() { exit(0); }
int last() { fine(); return fail(1); }
int main(int count, char **) {
  try {
    fine(); n = fail(1);
  } catch (int) {
    n++;
  }
  try {
    fail(count == 1); n++;
  } catch (int) {
    n++;
  }
  try { fail(1); fine(); } catch (int) { n++; }
  try { last(); } catch (int) { n++; }
  quit(); return 1;
}
`;
  const missed = ({ lines }) => lines.numbers.filter((_, i) => lines.counts[i] === 0);

  test("and counts the runs of that statement, so that reports join", async () => {
    const { root, file, report } = await build("g++", { "a.cpp": text });
    expect(missed(file)).toEqual([14, 18, 20]);
    tsgcov(["report", "-f", "lcov=first.info"], { cwd: root });
    sh("./program again", root);
    const together = await report();
    expect(together.lines.counts[together.lines.numbers.indexOf(14)]).toBe(1);
    sh("rm *.gcda && ./program again", root);
    tsgcov(["report", "-f", "lcov=second.info"], { cwd: root });
    const joined = tsgcov(["report", "first.info", "second.info", "-f", "lcov=-"], { cwd: root }).stdout;
    expect(joined.match(/^DA:.*/gm)).toEqual(
      together.lines.numbers.map((line, i) => `DA:${line},${together.lines.counts[i]}`),
    );
  });

  test("but not with --raw, and lcov lists no taken branch on it", async () => {
    const { root } = await build("g++", { "a.cpp": text });
    expect(tsgcov(["report", "--raw", "-f", "lcov=-"], { cwd: root }).stdout).toMatch(/^DA:14,1$/m);
    expect(tsgcov(["report", "-f", "lcov=-"], { cwd: root }).stdout).not.toMatch(/^BRDA:18,/m);
  });
});

test.each(["gcc", "clang"])(
  "with %s, the test of a macro from a flag is no sanitizer's check",
  async (compiler) => {
    const { file } = await build(`${compiler} -fsanitize=undefined '-Dbump(c)=if (c) total = 1'`, {
      "program.c": `int total;
void use(int n) {}
int main(int n, char **v) {
  int *p = &n;
  use(*p + 1);
  bump(n > 7);
  return total;
}
`,
    });
    expect(file.branches.map(({ line, counts }) => [line, counts.toSorted()])).toEqual([[6, [0, 1]]]);
  },
);

test("with clang, the test of a range `for` is not lost among a sanitizer's checks", async () => {
  const { file } = await build("clang++ -fsanitize=undefined", {
    "program.cpp": `struct Range { int items[3] = {}; ~Range() {} int *begin() { return items; } int *end() { return items + 3; } };
void use(int n) { if (n) throw n; }
int main() {
  for (int n : Range()) {
    use(n);
  }
  return 0;
}
`,
  });
  expect(file.branches.find(({ line }) => line === 4).counts.join()).toMatch(/^((\d+,){2})*(3,1|1,3)/);
});

test("with clang, the counter that the loop over an array of objects lacks is no miss and no warning", async () => {
  const { root, expectAsAnnotated } = await build("clang++", {
    "a.cpp": `#include <initializer_list>
struct Text { Text(int) {} ~Text() {} };
int main(int n, char **) {
  for (const Text &text : {Text(1), Text(2)}) //= unnamed: 1, 2
    n++;
  return n - 3;
}
`,
  });
  expectAsAnnotated();
  expect(tsgcov(["report", "-f", "text"], { cwd: root }).stderr).not.toContain("warning");
});

test("at -O2, two labels on one line get no names", async () => {
  const { file } = await build("gcc -O2", {
    "a.c": `int sink;
__attribute__((noinline)) int use(int x) { return sink += x; }
__attribute__((noinline)) int pick(int x) {
  switch (x) { case 1: return 1; case 7: return use(2); }
  return 0;
}
int main(int n, char **v) { return pick(n) - 1; }
`,
  });
  expect(file.branches.flatMap(({ outcomes }) => outcomes)).toEqual([null, null, null]);
});

test.each(["gcc", "clang"])(
  "with %s, a label that `goto *` never took is missed on a shared line",
  async (compiler) => {
    const { file } = await build(compiler, {
      "a.c": `int main(int n, char **v) {
  static void *to[] = {&&alone, &&first, &&second};
  goto *to[n];
alone:
  return 2;
first: return 0; second: return 1;
}
`,
    });
    expect(file.branches.map(({ line, counts }) => [line, counts.toSorted()])).toEqual([[6, [0, 1]]]);
  },
);

test("in C, the second test of `(a && b) != 0` is the compiler's, and a written one beside it is not", async () => {
  const { file } = await build("gcc", {
    "a.c": `#define unlikely(x) __builtin_expect(((x) != 0), 0)
int f(int a, int b) {
  if (unlikely(a && b)) return 1;
  int both = (a && b) != 0; if (both) return 2;
  return 0;
}
int main(void) { f(1, 1); f(1, 0); f(1, 0); return 0; }
`,
  });
  const [hinted, written] = file.branches;
  expect(hinted.counts.map((count, i) => `${hinted.outcomes[i].kind} ${count}`)).toEqual([
    "true 3",
    "false 0",
    "true 1",
    "false 2",
  ]);
  expect(written.counts).toHaveLength(6);
});
