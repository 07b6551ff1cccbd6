import { afterEach, beforeAll, describe, expect, test } from "vitest";
import { TSGCOV } from "../../support/cli.js";
import { CMAKE, COMMIT, sharedProject } from "./support.js";

describe("in C", () => {
  const project = sharedProject(
    {
      "README.md": "About\n",
      "input.txt": "1\n",
      "math.h":
        "#define STEP 1\n#define TWICE (2 * STEP)\nstruct pair { int a; };\nint add(void), scale(void);\n",
      "math.c": `#include "math.h"
int add(void) {
  return 10 + TWICE;
}
int scale(void) {
  return 30;
}
int unused(void) {
  return 40;
}
int line(void) {
  return __LINE__;
}
`,
      "sum.c": `#include "math.h"
int line(void);
int main(int n, char **v) {
  return !(*v[1] == 'a' ? add() : *v[1] == 's' ? scale() : line());
}
`,
      "table.c": "const int table[] = { 5 };\n",
      "plain.c": "int plain(void) { return 6; }\n",
      "other.c":
        "extern const int table[];\nint plain(void);\nstatic int size = 7;\nint main(void) { return !(size + *table + plain()); }\n",
      "CMakeLists.txt": `cmake_minimum_required(VERSION 3.20)
project(p C)
enable_testing()
add_executable(sum sum.c math.c)
add_executable(other other.c table.c plain.c)
set_source_files_properties(plain.c PROPERTIES COMPILE_OPTIONS -fprofile-exclude-files=plain)
foreach(name add scale line)
  add_test(NAME \${name} COMMAND sum \${name})
endforeach()
add_test(NAME other COMMAND other)
add_test(NAME script COMMAND true)
`,
    },
    CMAKE,
  );
  beforeAll(() => {
    expect(project.tsgcov("run").status).toBe(0);
    project.sh("git tag base; tar -C build -cf build/kept.tar .tsgcov-tests");
  });
  afterEach(() => project.sh("git reset -q --hard base; git clean -qfd; tar -C build -xf build/kept.tar"));
  /** The script leaves no counts, so it is always chosen. */
  const chosen = (ref = "HEAD") =>
    project
      .tests(`--diff ${ref}`)
      .filter((name) => name !== "script")
      .join(" ");
  const ALL = "add line other scale";

  test.each([
    ["a function", "math.c", "30", "31", "scale"],
    ["a function that no test ran", "math.c", "40", "41", ""],
    ["a comment", "math.c", "40;", "40; /* why */", ""],
    ["the place of __LINE__", "math.c", "40;", "40;\n", "line"],
    ["a macro that another uses", "math.h", "STEP 1", "STEP 2", "add line scale"],
    ["a type", "math.h", "int a;", "char a;", "add line scale"],
    ["data", "other.c", "7", "8", "other"],
    ["an object of data alone", "table.c", "5", "6", ALL],
    ["an object that is not counted", "plain.c", "6", "7", ALL],
    ["a test's input", "input.txt", "1", "2", ALL],
    ["a build file", "CMakeLists.txt", "project(p C)", "project(q C)", ALL],
    ["the README", "README.md", "About", "On", ""],
  ])("an edit of %s", (_, path, old, now, expected) => {
    project.replace(path, old, now);
    expect(chosen()).toBe(expected);
  });

  test.each([
    ["a macro that nothing uses", "math.h", "struct pair", "#define MORE 1\nstruct pair", ""],
    ["a macro that one object uses", "math.h", "STEP 1", "STEP 2", "add line scale"],
    ["a function", "math.c", "30", "31", "scale"],
  ])("once it is built, an edit of %s", (_, path, old, now, expected) => {
    project.replace(path, old, now);
    project.sh("ninja -C build");
    expect(chosen()).toBe(expected);
    // The objects come out as they were, but for their stamps.
    project.sh("git checkout -q .; ninja -C build");
    expect(chosen()).toBe("");
    project.tsgcov("run --diff HEAD");
  });

  test("--ignore, or the config, passes over a file, but not over what the build shows", () => {
    project.replace("input.txt", "1", "2");
    project.replace("math.c", "30", "31");
    expect(project.tsgcov("tests --diff HEAD").stderr).toMatch(
      /^tsgcov: 4 tests .*input\.txt changed[^]*--ignore/,
    );
    expect(chosen("HEAD --ignore *.txt --ignore math.c")).toBe("scale");
    project.sh(`echo 'ignore = ["*.txt", "*.toml"]' > tsgcov.toml`);
    expect(chosen()).toBe("scale");
  });

  test("each group has its reason, on standard error and in the JSON", () => {
    project.replace("math.c", "30", "31");
    const { stdout, stderr } = project.tsgcov("tests --diff HEAD --json");
    expect(stderr).toContain("1 test (scale): ran it: scale (math.c:5) changed");
    expect(JSON.parse(stdout)).toMatchObject({
      version: 1,
      tests: ["scale", "script"],
      reasons: expect.arrayContaining([{ reason: "left no counts", tests: ["script"] }]),
    });
  });

  test("a new or a deleted file chooses all", () => {
    project.sh("echo 1 > more.txt");
    expect(chosen()).toBe(ALL);
    project.sh("rm more.txt input.txt");
    expect(chosen()).toBe(ALL);
  });

  test("a report, and the file that takes the names, are no changes", () => {
    project.sh(`"${TSGCOV}" report build -f html -o coverage; "${TSGCOV}" tests --diff HEAD > names.txt`);
    expect(project.sh("cat names.txt")).toBe("script\n");
  });

  test("what changed between the records and the ref counts too", () => {
    project.replace("math.c", "30", "31");
    project.sh(COMMIT);
    expect(chosen()).toBe("scale");
  });

  test("records that are old, or that lack a part, choose all", () => {
    project.sh(`sed -i 's/"recorded":[0-9]*/"recorded":1/' build/.tsgcov-tests/tests/*`);
    expect(chosen()).toBe(ALL);
    project.sh("tar -C build -xf build/kept.tar; rm -r build/.tsgcov-tests/shared");
    expect(chosen()).toBe(ALL);
  });

  test("tests that ran before the rebuild are not trusted", () => {
    project.sh("ninja -C build");
    project.replace("math.c", "30", "31");
    expect(project.tsgcov("run").stderr).toMatch(/newer than the build: .*math\.c/);
    project.sh(COMMIT);
    expect(chosen()).toBe("add line scale");
  });

  test("records outlast a rebuild that moves the lines, for --line, --diff and the report", () => {
    project.replace("math.c", "  return 10", "  int more = 0;\n  more++;\n  more++;\n  return more + 10");
    project.sh("ninja -C build");
    expect(project.tests("--line math.c:9")).toEqual(["scale"]);
    expect(project.tsgcov("run --diff HEAD").stderr).toContain("recorded 3 tests");
    expect(chosen()).toBe("add line");
    project.sh("build/sum scale");
    const { files } = JSON.parse(project.tsgcov("report build -f json=-").stdout);
    const { names, groups } = files.find(({ path }) => path === "math.c").tests;
    expect(groups.map(({ tests, lines }) => [tests.map((i) => names[i]), lines])).toEqual([
      [["add"], [2, 3, 4, 5, 6]],
      [["scale"], [8, 9]],
      [["line"], [14, 15]],
    ]);
  });

  test("other options choose all", () => {
    project.sh("cmake -B build -DCMAKE_BUILD_TYPE=Debug");
    expect(chosen()).toBe(ALL);
  });
});

// Only the test `a` calls the function `a`, whose result the edit changes. `b` is chosen where counts cannot show that.
describe.each([
  ["gcc -O2", "c", "static int helper(void) { return 1; }", "helper() - 1", "a b"],
  ["gcc", "c", '#pragma GCC optimize("O2,inline")\nint helper(void) { return 1; }', "helper() - 1", "a b"],
  ["g++ -O2", "cpp", "struct S { operator int() { return 1; } };", "S() - 1", "a b"],
  [
    "g++",
    "cpp",
    "#define EARLY constexpr\nEARLY int helper() { return 1; }\nint (*kept)() = helper;\nenum { N = helper() };",
    "N - 1",
    "a b",
  ],
  ["g++", "cpp", "template <class T> T helper() { return 1; }", "helper<int>() - 1", "a"],
  ["clang -O2", "c", "static int helper(void) { return 1; }", "helper() - 1", "a"],
  ["clang", "c", "#include <stdlib.h>\nint helper(void) { exit(0); return 1; }", "helper() - 1", "a b"],
  [
    "g++",
    "cpp",
    "int add(int (*)()) { return 0; }\n#define CASE(f) int f(); int f##_known = add(f); int f()\nCASE(helper) {\n  return 1;\n}",
    "helper() - 1",
    "a",
  ],
  [
    "gcc",
    "c",
    "#include <sys/wait.h>\n#include <unistd.h>\nint helper(void) { return 1; }\nint apart(void) {\n  int status;\n  if (!fork())\n    _exit(helper() - 1);\n  wait(&status);\n  return status;\n}",
    "apart()",
    "a",
  ],
])("with %s and any runner: %s %j", (compiler, extension, helper, use, expected) => {
  const source = `a.${extension}`;
  const project = sharedProject(
    {
      [source]: `${helper}\nint a(void) {\n  return ${use};\n}\n`,
      [`main.${extension}`]: "int a(void);\nint main(int n, char **v) {\n  return n > 1 ? a() : 0;\n}\n",
    },
    `mkdir build; cd build; ${compiler} --coverage -c ../*.${extension}; ${compiler} --coverage *.o -o app`,
  );
  test("an edit chooses the test that it changes", () => {
    expect(project.tsgcov("run build --name a -- build/app a").status).toBe(0);
    expect(project.tsgcov("run build --name b -- build/app").status).toBe(0);
    expect(project.tests("build --diff HEAD")).toEqual([]);
    project.replace(source, "return 1;", "return 2;");
    expect(project.tests("build --diff HEAD").join(" ")).toBe(expected);
  });
});

describe("where the text does not show what an edit reaches", () => {
  const project = sharedProject(
    {
      "limit_linux.h": "enum { LIMIT = 10 };\n",
      "early.h": "#define SIZE 1\n",
      "linked.c": '#include "limit.h"\nint main(void) { return !LIMIT; }\n',
      "direct.c": '#include "limit_linux.h"\nint main(void) { return 0; }\n',
      "early.c": "int spare(void) {\n  return 5;\n}\nint main(void) { return !SIZE; }\n",
      "fast.c": "int spare(void) {\n  return 5;\n}\nint main(void) { return 0; }\n",
      "conftest.py": "CODE = 3\n",
      "CMakeLists.txt": `cmake_minimum_required(VERSION 3.20)
project(p C)
enable_testing()
foreach(name linked direct early fast)
  add_executable(\${name} \${name}.c)
  add_test(NAME \${name} COMMAND \${name})
endforeach()
target_precompile_headers(early PRIVATE early.h)
set_source_files_properties(fast.c PROPERTIES COMPILE_OPTIONS -O2)
`,
    },
    `ln -s limit_linux.h limit.h; ${COMMIT}; cmake -B build -DCMAKE_C_FLAGS=--coverage; make -C build; "${TSGCOV}" run build`,
  );
  afterEach(() => project.sh("git checkout -q .; make -C build"));

  test.each([
    ["a header behind a link", "sed -i s/10/0/ limit_linux.h", "linked"],
    ["a precompiled header, beside a function", "sed -i s/1/0/ early.h; sed -i s/5/6/ early.c", "early"],
    ["a source with flags of its own", "sed -i s/5/6/ fast.c", "fast"],
    ["a file named like a probe of autoconf", "sed -i s/3/4/ conftest.py", "direct early fast linked"],
  ])("%s", (_, edit, expected) => {
    project.sh(`${edit}; make -C build`);
    expect(project.tests("--diff HEAD").join(" ")).toBe(expected);
  });
});
