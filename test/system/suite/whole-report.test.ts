import { cpSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { PROJECT, TSGCOV } from "../../support/cli.js";
import { COMMIT, sharedProject } from "./support.js";

const STEPS = `int up(int n) {
  return n + 1;
}
static int half(int n) {
  return n / 2;
}
int down(int n) {
  if (n > 0 && n < 9)
    return half(n);
  return 7;
}
`;

describe.each([
  ["gcc", "--coverage -g"],
  ["clang", "--coverage"],
  ["clang", "-fprofile-instr-generate -fcoverage-mapping -O2"],
])("with %s %s", (compiler, flags) => {
  const project = sharedProject(
    {
      "steps.c": STEPS,
      "one.c": "int up(int);\nint main(void) { return up(-1); }\n",
      "two.c": "int down(int);\nint main(void) { return down(1); }\n",
      "CMakeLists.txt": `cmake_minimum_required(VERSION 3.20)
project(p C)
enable_testing()
add_library(steps SHARED steps.c)
foreach(name one two)
  add_executable(\${name} \${name}.c)
  target_link_libraries(\${name} steps)
endforeach()
add_test(NAME one COMMAND one)
add_test(NAME two COMMAND two)
`,
    },
    `cmake -B build -G Ninja -DCMAKE_C_COMPILER=${compiler} '-DCMAKE_C_FLAGS=${flags}'; ninja -C build`,
  );
  const report = () => {
    const { status, stdout, stderr } = project.tsgcov("report build -f json=-");
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout);
  };

  test("a test that is not rerun keeps its counts on lines that moved, and a deleted test loses them", () => {
    project.tsgcov("run");
    project.replace("steps.c", "  return n + 1;", "  if (n == 5)\n    return 0;\n  return 1 + n;");
    project.sh("ninja -C build");
    expect(project.tsgcov("run --diff HEAD").stderr).toMatch(/recorded 1 test\n.*not rerun.*1 of 2 tests/);
    const carried = report();
    expect(carried.tests).toEqual([
      { name: "one", outcome: "passed", counts: "fresh" },
      { name: "two", outcome: "passed", counts: "carried" },
    ]);

    // What the programs write by themselves is the measure.
    project.tsgcov("reset build");
    project.sh("cd build; LLVM_PROFILE_FILE=%p-%m.profraw ctest");
    const withoutTests = ({ files }) => files.map((file) => ({ ...file, tests: undefined }));
    expect(withoutTests(carried)).toEqual(withoutTests(report()));

    project.tsgcov("run");
    project.replace("CMakeLists.txt", "add_test(NAME two COMMAND two)", "");
    project.sh("ninja -C build");
    project.tsgcov("run");
    const { files, tests } = report();
    const { functions } = files.find(({ path }) => path === "steps.c");
    expect(functions.map(({ count }) => count)).toEqual([1, 0, 0]);
    expect(tests.map(({ name }) => name)).toEqual(["one"]);
  });
});

describe("with tests of the user's own", () => {
  const BUILD = "mkdir -p build; cd build; gcc --coverage -c ../main.c; gcc --coverage main.o -o app";
  const project = sharedProject(
    {
      "main.c":
        "int one(void) {\n  return 0;\n}\nint main(int n, char **v) {\n  return n > 1 ? one() : 0;\n}\n",
    },
    BUILD,
  );
  /** Of `one`, and of `main`. */
  const calls = () =>
    Array.from(project.tsgcov("report build -f lcov=-").stdout.matchAll(/^FNDA:(\d+)/gm), ([, n]) =>
      Number(n),
    );

  test("records of version 1 name their lines, and their tests are chosen", () => {
    // tsgcov wrote these for the same two tests when that version was current.
    cpSync(`${PROJECT}/test/suite/records/version-1`, `${project.folder}/build/.tsgcov-tests`, {
      recursive: true,
    });
    project.sh("build/app; build/app x");
    expect(project.tests("build --line main.c:2")).toEqual(["one"]);
    expect(project.tests("build --minimal")).toEqual(["none", "one"]);
    expect(project.tsgcov("tests build --diff HEAD").stderr).toContain(
      "2 tests (all): recorded by an earlier tsgcov",
    );
    const { files, tests } = JSON.parse(project.tsgcov("report build -f json=-").stdout);
    expect([files[0].tests.names, tests.map(({ name }) => name)]).toEqual([
      ["none", "one"],
      ["none", "one"],
    ]);
    project.tsgcov("reset build");
  });

  test("a first run adds to the counts, and a second takes its place", () => {
    project.sh("build/app");
    project.tsgcov("run build --name a -- build/app x");
    project.tsgcov("run build --name b -- build/app x");
    expect(calls()).toEqual([2, 3]);
    project.tsgcov("run build --name a -- build/app");
    expect(calls()).toEqual([1, 2]);
  });

  test("the counts of a test whose code has changed are left out", () => {
    project.replace("main.c", "return 0;", "return 1 - 1 + 2;");
    project.sh(`${COMMIT}; ${BUILD}`);
    expect(project.tsgcov("run build --name a -- build/app").stderr).toContain("do not fit this build: b");
    expect(calls()).toEqual([0, 1]);
  });

  test("runs side by side count each test once", () => {
    const script = `for name in a b c; do "$TSGCOV" run build --name $name -- sh -c 'build/app x; true' 2>&1 & done; wait`;
    expect(project.sh(script, { TSGCOV })).not.toContain("belong to no test");
    expect(calls()).toEqual([3, 3]);
  });
});
