// Real builds with LLVM's source-based coverage. Expected values are llvm-cov's, or worked out from the sources.
import { utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratch, sh, tsgcov } from "../support/cli.js";
import { briefly } from "../support/llvm.js";
import { readLcov } from "../support/report.js";

const FLAGS = "-w -fprofile-instr-generate -fcoverage-mapping";
const CC = `clang-19 ${FLAGS}`;

/** Runs a script in a new project. Each run writes a profile of its own. */
function built(files, script, env = {}) {
  const folder = scratch(files);
  sh(`git init -q; ${script}`, folder, { LLVM_PROFILE_FILE: "%p.profraw", ...env });
  return folder;
}

const WRITTEN = `#include <assert.h>
#define POSITIVE(x) ((x) > 0)
#define ENSURE(c) do { if (c) break; return -1; } while (0)
struct Box { int size; explicit Box(int n) : size(n ? n : 1) {} };
template <class T> T larger(T a, T b) { return a > b ? a : b; }
int
run(int n)
{
  assert(n >= 0 && n < 9);
  int sum = Box(n).size + larger(1, 2) + larger(2.0, 1.0);
  if (POSITIVE(n) && (sum)) sum++;
  ENSURE(n != 7);
  switch (n) {
  case 0:
  case 1: sum++; break;
  case 5: sum--;
  }
  int list[] = {1, 2};
  for (int item : list) sum += item;
  if (n > 3 || sum > 99) {
    return 3; // LCOV_EXCL_LINE
  }
  int (*never)() = [] { return 1; };
  return sum;
}
int main() { return run(0) + run(2) == 0; }
`;

describe.each([14, 16, 19])("clang %i", (version) => {
  test("gives the outcomes that were written, and joins with GCC's", async () => {
    const folder = built(
      { "a.cpp": WRITTEN },
      `mkdir clang gcc; cd clang; clang++-${version} ${FLAGS} ../a.cpp; ./a.out; cd ../gcc; g++ --coverage ../a.cpp; ./a.out`,
    );
    const { files, problems } = await briefly(folder, ["clang"]);
    expect(problems).toEqual([]);
    const { lines, branches, functions, missed } = files["a.cpp"];
    expect(branches).toEqual({
      // Earlier versions give no regions to a constructor's initializers.
      ...(version >= 19 && { 4: ["true n: 1", "false n: 1"] }),
      5: ["true a > b: 2", "false a > b: 2"],
      11: ["true POSITIVE(n): 1", "false POSITIVE(n): 1", "true sum: 1", "false sum: 0"],
      12: ["true n != 7 in ENSURE(n != 7): 2", "false n != 7 in ENSURE(n != 7): 0"],
      13: ["default n: 1", "case case 0:…: 1", "case case 5: 0"],
      19: ["true : list: 4", "false : list: 2"],
      20: ["false n > 3: 2", "false sum > 99: 2"],
    });
    expect(Object.keys(lines).filter((line) => lines[line] === 0)).toEqual(["16"]);
    expect(lines).toMatchObject({ 7: 2, 9: 2, 23: 2 });
    expect(Object.values(functions)).toEqual([2, 4, 2, 0, 1]);
    expect(missed).toContain("23 { return 1; }");

    const joined = (await briefly(folder, ["clang", "gcc"])).files["a.cpp"].branches;
    const doubled = (list) => list.map((outcome) => outcome.replace(/\d+$/, (count) => 2 * count)).sort();
    for (const line of [11, 12, 13, 19, 20]) expect(joined[line].toSorted()).toEqual(doubled(branches[line]));
  });

  test("shows a statement that never ran as missed, though it starts or ends with a macro", async () => {
    const source = `#include <errno.h>
#include <stdlib.h>
#define SUM(a, b) ((a) + (b))
#define LEAVE(a, b) return a - b
int main(int n, char **v) {
  if (n > 5)
    return SUM(n,
               n);
  if (n > 6)
    errno = EIO;
  n = n > 7 ?
    EXIT_FAILURE :
    SUM(n, n);
  LEAVE(n,
        n);
}
`;
    const { files } = await briefly(built({ "a.c": source }, `clang-${version} ${FLAGS} a.c; ./a.out`));
    expect(files["a.c"].lines).toEqual({
      5: 1,
      6: 1,
      7: 0,
      8: 0,
      9: 1,
      10: 0,
      11: 1,
      12: 0,
      13: 1,
      14: 1,
      15: 1,
    });
  });

  test("shows what follows a call that never returned as missed, as GCC does", async () => {
    const source = `#include <stdlib.h>
#define CATCHING(s) try { s; } catch (...) {}
#define exit(n) exit(n & 255)
int total; void check(int n) { if (n) throw n; }
void sometimes(int n) { if (n > 5) exit(n); if (n) throw n; }
void leave(int n) { total++; exit(n); }
void finish(int n) {
  if (n) { leave(0); }
#if 0
  total += 7;
#endif
  total += 1;
}
int main(int n, char **) {
  try {
    sometimes(0);
    total += 2;
    check(n);
    if (total > 99)
      total += 3;
    else
      total += 4;
  } catch (int) {
    total += 5;
  }
  CATCHING(check(n));
  CATCHING(sometimes(n));
  for (int i = 0; i < 3; i++) {
    if (i == 2) finish(n);
    total += 6;
  }
}
`;
    const folder = built(
      { "a.cpp": source },
      `mkdir clang gcc; cd clang; clang++-${version} ${FLAGS} ../a.cpp; ./a.out; cd ../gcc; g++ --coverage ../a.cpp; ./a.out`,
    );
    const [clang, gcc] = [
      (await briefly(folder, ["clang"])).files["a.cpp"],
      (await briefly(folder, ["gcc"])).files["a.cpp"],
    ];
    const missed = ({ lines }) => Object.keys(clang.lines).filter((line) => lines[line] === 0);
    expect([missed(clang), missed(gcc)]).toEqual(Array(2).fill(["12", "19", "20", "22"]));
    expect(clang.branches[19]).toEqual(["true total > 99: null", "false total > 99: null"]);
  });
});

test("--raw has the figures of llvm-cov, for templates, macros and a header's static function", () => {
  const folder = built(
    {
      "a.cpp": `#include "shared.h"\n${WRITTEN.replace("run(0)", "half(4) + other() + run(0)")}`,
      "b.cpp": '#include "shared.h"\nint other() { return half(-2); }\n',
      "shared.h":
        "static inline int half(int n) {\n  if (n < 0) return 0;\n\n  return n / 2;\n}\nint other();\n",
    },
    `clang++-19 ${FLAGS} a.cpp b.cpp; ./a.out; llvm-profdata-19 merge *.profraw -o all.profdata`,
  );
  const sorted = (lcov) => {
    const files = readLcov(lcov);
    for (const { branches } of Object.values(files))
      for (const counts of Object.values(branches)) counts.sort();
    return files;
  };
  const expected = sh("llvm-cov-19 export -format=lcov -instr-profile=all.profdata a.out", folder);
  expect(sorted(tsgcov(["report", "--raw", "--root", "/", "-f", "lcov=-"], { cwd: folder }).stdout)).toEqual(
    sorted(expected),
  );
});

test("a library's macros and handlers count only where they hold the project's code", async () => {
  const folder = built(
    {
      "vendor/lib.h":
        "#define LIB_ABS(x) ((x) < 0 ? -(x) : (x))\n#define LIB_WHEN(c, s) if (c) s\n#define LIB_ODD(x) ((x) % 2)\n",
      "a.cpp": `#include <string>
#include "vendor/lib.h"
int main(int n, char **) {
  int sum = LIB_ABS(n);
  LIB_WHEN(n > 5, sum++);
  if (LIB_ODD(n)) sum++;
  if (n && std::string("a") == "b") sum++;
  try { sum += std::stoi("1"); } catch (...) { sum = 0; }
  if (int left = n - 1) sum++;
  struct Both { bool operator&&(Both) { return true; } } both;
  if (both && both) sum++;
  return 0;
}
`,
    },
    `clang++-19 ${FLAGS} a.cpp; ./a.out`,
  );
  expect((await briefly(folder, ["."], { foreign: ["vendor/**"] })).files["a.cpp"].branches).toEqual({
    5: ["true n > 5 in LIB_WHEN(n > 5, sum++): 0", "false n > 5 in LIB_WHEN(n > 5, sum++): 1"],
    6: ["true LIB_ODD(n): 1", "false LIB_ODD(n): 0"],
    7: ["true n: 1", "false n: 0", 'true std::string("a") == "b": 0', 'false std::string("a") == "b": 1'],
    8: ["catch catch (...): 0"],
    9: ["true left = n - 1: 0", "false left = n - 1: 1"],
    11: ["true both && both: 1", "false both && both: 0"],
  });
});

test("a macro whose last arm goes on after its call ran, and only that arm is missed", async () => {
  const source = `struct Log { void operator<<(const char *) {} };
#define CHECK_THAT(c) switch (0) default: if (c) ; else Log()
#define CHECK_TRUE(c) CHECK_THAT(c)
int main(int n, char **) {
  CHECK_TRUE(n)
    << "failed";
  CHECK_TRUE(n) << "failed";
}
`;
  const { files } = await briefly(built({ "a.cpp": source }, `clang++-19 ${FLAGS} a.cpp; ./a.out`));
  expect(files["a.cpp"]).toMatchObject({ lines: { 5: 1, 6: 0, 7: 1 }, missed: ['7 << "failed"'] });
});

describe("programs that look alike", () => {
  const FILES = {
    "lib.c": "int lib(int n) { return n; }\n",
    "one.c": "int lib(int);\nint main(void) { return lib(0); }\n",
    "two.c": "int lib(int);\n\nint main(void) { return lib(1) - 1; }\n",
  };
  const link = (flags = "") =>
    `${CC} -c *.c; for name in one two; do ${CC} ${flags} $name.o lib.o -o $name; done`;
  const callsIn = async (folder, paths) => {
    const { files, problems } = await briefly(folder, paths);
    const calls = Object.entries(files).map(([path, { functions }]) => `${path} ${Object.values(functions)}`);
    return [...calls, ...problems.map((problem) => problem.split(" ")[0])];
  };

  test("keep their own counts, which llvm-cov gives to both", async () => {
    const folder = built(FILES, `${link()}; ./one; llvm-profdata-19 merge *.profraw -o all.profdata`);
    expect(await callsIn(folder)).toEqual(["lib.c 1", "one.c 1", "two.c 0"]);
    expect(await callsIn(folder, ["one", "two", "all.profdata"])).toEqual(["lib.c 1", "one.c 1", "two.c 0"]);
  });

  test("get only the counts of what they share, where no build id tells them apart", async () => {
    const folder = built(FILES, `${link("-Wl,--build-id=none")}; ./one`);
    expect(await callsIn(folder)).toEqual(["lib.c 1", "one.c 0", "two.c 0", "ambiguous-program"]);
  });

  test("and likewise where %m has summed their runs in one file", async () => {
    const folder = built(FILES, `${link()}; ./one; ./two`, { LLVM_PROFILE_FILE: "%m.profraw" });
    expect(await callsIn(folder)).toEqual(["lib.c 2", "one.c 0", "two.c 0", "ambiguous-program"]);
  });

  test("one whose source was deleted is left out, with its object", async () => {
    const commit = "git add *.c; git -c user.name=test -c user.email=test@example.invalid commit -qm one";
    const folder = built(FILES, `${commit}; ${link()}; git rm -q two.c; ./one`);
    expect(await callsIn(folder)).toEqual(["lib.c 1", "one.c 1", "outdated-program"]);
  });

  test("one that was not linked again after an edit loses its part of that source", async () => {
    const folder = built(FILES, link());
    utimesSync(join(folder, "two"), 1000, 1000);
    writeFileSync(join(folder, "lib.c"), `\n\n${FILES["lib.c"]}`);
    sh(`${CC} -c lib.c; ${CC} one.o lib.o -o one; ./one`, folder, { LLVM_PROFILE_FILE: "a.profraw" });
    const { files, problems } = await briefly(folder);
    expect([files["lib.c"].lines, problems]).toEqual([{ 3: 1 }, ["outdated-program two"]]);
    expect(tsgcov(["check"], { cwd: folder }).stdout).toMatch(/lib.c: changed since .*two was built/);
  });
});

test("shared libraries, unused members of an archive, and static namesakes all show with their own counts", async () => {
  const util = (name) =>
    `static int step(int n) { return n; }\nint ${name}(int n) { while (n) n -= step(1); return n; }\n`;
  const folder = built(
    {
      "a/util.c": util("first"),
      "b/util.c": util("second"),
      "spare.c": "int spare(void) { return 1; }\n",
      "plugin.c": "int plugin(void) { return 0; }\n",
      "main.c":
        "int first(int), second(int), plugin(void);\nint main(void) { return first(2) + second(5) + plugin(); }\n",
    },
    `for name in a/util b/util spare main; do ${CC} -c $name.c -o $name.o; done; ar rc libspare.a spare.o
    ${CC} -shared -fPIC plugin.c -o libplugin.so.1; ${CC} main.o a/util.o b/util.o libspare.a ./libplugin.so.1 -o main; ./main`,
  );
  const { files, problems } = await briefly(folder);
  expect(problems).toEqual([]);
  expect(Object.values(files).map(({ functions }) => functions)).toEqual([
    { step: 2, first: 1 },
    { step: 5, second: 1 },
    { main: 1 },
    { plugin: 1 },
    { spare: 0 },
  ]);
  expect(tsgcov(["reset", "."], { cwd: folder }).stderr).toContain("deleted 1 counts file");
});

test("without a build id, a profile from before an edit passes no gate on that edit", () => {
  const link = `${CC} -Wl,--build-id=none a.c`;
  const folder = built(
    { "a.c": "int main(int n, char **v) {\n  return n - 1;\n}\n" },
    `git add a.c; git -c user.name=test -c user.email=test@example.invalid commit -qm one
    ${link}; ./a.out; touch -d '1 hour ago' *.profraw; sed -i 's/n - 1/1 - n/' a.c; ${link}`,
  );
  const gate = () =>
    tsgcov(["report", "--diff", "HEAD", "--fail-under-patch", "100", "-f", "text"], { cwd: folder }).status;
  expect(gate()).toBe(1);
  sh("rm *.profraw; ./a.out", folder);
  expect(gate()).toBe(0);
});

test("a count that longjmp makes negative is 0, with a warning", async () => {
  const source =
    "#include <setjmp.h>\njmp_buf b;\nint n;\nint main(void) {\n  setjmp(b);\n  if (n++ < 2)\n    longjmp(b, 1);\n  return 0;\n}\n";
  const { files, problems } = await briefly(built({ "a.c": source }, `${CC} a.c; ./a.out`));
  expect([files["a.c"].branches[6], problems]).toEqual([
    ["true n++ < 2: 2", "false n++ < 2: 0"],
    ["raced a.c"],
  ]);
});

test("continuous mode keeps the counts of a program that is killed", async () => {
  const source = "#include <signal.h>\nint main(void) {\n  raise(SIGKILL);\n}\n";
  const folder = built({ "a.c": source }, `${CC} -mllvm -runtime-counter-relocation a.c; ./a.out || true`, {
    LLVM_PROFILE_FILE: "%c%p.profraw",
  });
  expect((await briefly(folder)).files["a.c"].functions).toEqual({ main: 1 });
});

test("a function that a macro defines lies in the macro, though clang 19 starts it at a system header's", async () => {
  const source =
    "#include <stddef.h>\n#define FINDER(name) \\\n  void *name(int n) { \\\n    if (n) return NULL; \\\n    return &n; }\n\nFINDER(find)\nint main(void) { return !find(0); }\n";
  const { files } = await briefly(built({ "a.c": source }, `${CC} a.c; ./a.out`));
  expect(files["a.c"]).toMatchObject({
    functions: { find: 1, main: 1 },
    branches: { 4: ["true n: 0", "false n: 1"] },
  });
});

test("rustc's coverage is read, with one function for a generic's instances and with readable names", async () => {
  const source = `fn larger<T: PartialOrd>(a: T, b: T) -> T {
    if a > b { a } else { b }
}
pub fn unused() {
    println!("never");
}
fn main() {
    larger(1, 2);
    larger(1.0, 2.0);
}
`;
  const folder = built({ "demo.rs": source }, "rustc -Awarnings -C instrument-coverage demo.rs; ./demo");
  const { files, problems } = await briefly(folder);
  expect(problems).toEqual([]);
  expect(files["demo.rs"].lines).toEqual({ 1: 2, 2: 2, 3: 2, 4: 0, 5: 0, 6: 0, 7: 1, 8: 1, 9: 1, 10: 1 });
  expect(Object.values(files["demo.rs"].functions)).toEqual([2, 0, 1]);
  expect(files["demo.rs"].missed).toContain("2 a");
  expect(tsgcov(["report", "-f", "gaps"], { cwd: folder }).stdout).toMatch(
    /demo.rs:4:\d+: warning: .*demo::unused/,
  );
});

test("a lambda that was not compiled does not count as the code around it", () => {
  const source = `// Only the last lambda is called.
int main(int count, char **) {
  auto unused = [](int n) {
    return n + 1;
  };
  auto generic = [&](auto n) -> int {
    return n + 2;
  }; // = [] {
  int list[] {
    [](int n) {
      return n - 1;
    }(count)};
  return list[0];
}
`;
  const cwd = built({ "a.cpp": source }, `clang++-19 ${FLAGS} a.cpp; ./a.out`);
  const { stdout } = tsgcov(["report", "-f", "lcov=-"], { cwd });
  expect(stdout.match(/^DA:.*/gm)).toEqual([2, 3, 6, 9, 10, 11, 12, 13].map((line) => `DA:${line},1`));
});

test("the lcov files of this build and of GCC's are not added by position, though they have the same lines", () => {
  const source = "int main(int n, char **v) {\n  return n < 0 || v == 0;\n}\n";
  const cwd = built(
    { "a.c": source },
    `mkdir g l; (cd g; gcc --coverage ../a.c; ./a.out); (cd l; ${CC} ../a.c; ./a.out)`,
  );
  for (const build of ["g", "l"]) tsgcov(["report", build, "-f", `lcov=${build}.info`], { cwd });
  // Without the source, only the files themselves can show that their orders differ.
  sh("rm a.c", cwd);
  const { stdout } = tsgcov(["report", "g.info", "l.info", "-f", "lcov=-"], { cwd });
  expect(stdout).toMatch(/^BRF:4\nBRH:2$/m);
  expect(tsgcov(["report", "l.info", "l.info", "-f", "lcov=-"], { cwd }).stdout).toContain("BRDA:2,70000,");
});
