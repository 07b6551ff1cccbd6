import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { environment, scratch, sh, TSGCOV, tsgcov } from "../../support/cli.js";
import { ACTOR, CMAKE, COMMIT, sharedProject } from "./support.js";

const project = sharedProject(
  {
    "actor.c": ACTOR,
    "CMakeLists.txt": `cmake_minimum_required(VERSION 3.20)
project(p C)
enable_testing()
add_executable(actor actor.c)
add_test(NAME [[one "odd" $name]] COMMAND actor one)
add_test(NAME child COMMAND actor "./actor two")
add_test(NAME rules COMMAND actor [[test "$COLOUR" = red]] "test -f actor.c")
set_tests_properties(rules PROPERTIES ENVIRONMENT COLOUR=red WORKING_DIRECTORY \${CMAKE_SOURCE_DIR} RUN_SERIAL ON)
add_test(NAME user COMMAND actor three "test -f made")
add_test(NAME setup COMMAND actor "touch made")
add_test(NAME cleanup COMMAND actor "rm made")
set_tests_properties(user PROPERTIES FIXTURES_REQUIRED f)
set_tests_properties(setup PROPERTIES FIXTURES_SETUP f)
set_tests_properties(cleanup PROPERTIES FIXTURES_CLEANUP f)
add_test(NAME expected COMMAND actor false)
set_tests_properties(expected PROPERTIES WILL_FAIL ON)
add_test(NAME skipped COMMAND actor skip)
set_tests_properties(skipped PROPERTIES SKIP_RETURN_CODE 77)
add_test(NAME disabled COMMAND actor false)
set_tests_properties(disabled PROPERTIES DISABLED ON)
add_test(NAME told COMMAND actor [[eval "$ORDER"]])
set_tests_properties(told PROPERTIES TIMEOUT 2)
`,
  },
  CMAKE,
);
const ONE = 'one "odd" $name';
const ranBy = (text) => project.tests(`--line ${project.place("actor.c", text)}`);
const countsFile = () => readFileSync(join(project.folder, "build/CMakeFiles/actor.dir/actor.c.gcda"));

test("CTest's rules hold, each test has its own lines, and the counts end as after ctest", () => {
  project.sh("ctest --test-dir build");
  const plain = countsFile();
  project.tsgcov("reset build");
  const { status, stdout, stderr } = project.tsgcov("run -j 3", { CLICOLOR_FORCE: "1" });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "tsgcov: recorded 9 tests\n" });
  expect(stdout).toMatch(/10\/10 Test.*\nTotal: lines [\d.]+% \(14\/15\)/s);
  expect(countsFile()).toEqual(plain);
  expect([ranBy("ran one"), ranBy("ran two"), ranBy("pause")]).toEqual([[ONE], ["child"], []]);
  expect(project.tests("--diff HEAD")).toEqual([]);
});

test("the smallest set takes along the tests that set up its fixtures", () => {
  project.tsgcov("run");
  expect(project.tests("--minimal")).toEqual(["child", "expected", ONE, "setup", "skipped", "user"]);
});

test("a failed test is shown, and chosen until it passes; its new record replaces the old", () => {
  const failed = project.tsgcov("run build", { ORDER: "./actor one; false" });
  expect(failed).toMatchObject({ status: 1, stdout: expect.stringContaining("ran one") });
  expect(failed.stderr).toContain("failed: told");
  expect(ranBy("ran one")).toEqual([ONE, "told"]);
  expect(project.tsgcov("run build --diff HEAD")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("1/1 Test"),
    stderr: expect.stringContaining("1 test (told): failed last time"),
  });
  expect(ranBy("ran one")).toEqual([ONE]);
});

test("a test ends at its time-out", () => {
  const { status, stdout } = project.tsgcov("run", { ORDER: "exec ./actor hang" });
  expect({ status, stdout }).toEqual({ status: 1, stdout: expect.stringMatching(/told.*Timeout/) });
});

test("counts that escape their test make every test of the run needed", () => {
  expect(project.tsgcov("run", { ORDER: "env -i ./actor one" }).stderr).toContain(
    "counts that belong to no test",
  );
  expect(project.tests("--diff HEAD")).toHaveLength(9);
});

test("an interruption keeps the tests that had ended, and leaves no temporary files", async () => {
  project.tsgcov("reset build");
  project.sh("rm -r build/Testing");
  const TMPDIR = scratch();
  const env = environment({ ORDER: "exec sleep 2", TMPDIR });
  const child = spawn(TSGCOV, ["run", "-j", "1"], { cwd: project.folder, env, detached: true });
  let output = "";
  await new Promise((resolve) =>
    child.stdout.on("data", (text) => /Start +10: told/.test((output += text)) && resolve()),
  );
  // As a terminal does, to the whole group.
  process.kill(-child.pid, "SIGINT");
  expect(await once(child, "exit")).toEqual([130, null]);
  expect(project.tests("--diff HEAD")).toEqual(["told"]);
  expect(project.tsgcov("report build -f lcov=-").stdout).toMatch(/^DA:8,1$/m);
  expect(readdirSync(TMPDIR)).toEqual([]);
});

test("the counts of the tests that had ended outlast a kill", async () => {
  project.tsgcov("reset build");
  const env = environment({ ORDER: "exec sleep 2", TMPDIR: scratch() });
  const child = spawn(TSGCOV, ["run"], { cwd: project.folder, env, detached: true });
  await vi.waitFor(
    () => expect(project.tsgcov("report build -f lcov=-").stdout).toMatch(/^DA:8,1$/m),
    20_000,
  );
  process.kill(-child.pid, "SIGKILL");
  await once(child, "exit");
  expect(project.tsgcov("run --diff HEAD").stderr).not.toContain(ONE);
  expect(project.tsgcov("report build -f lcov=-").stdout).toMatch(/^DA:8,1$/m);
});

describe("with tests that a program lists, in a subfolder", () => {
  const listed = sharedProject(
    {
      "actor.c": ACTOR,
      "CMakeLists.txt":
        "cmake_minimum_required(VERSION 3.20)\nproject(p C)\nadd_executable(actor actor.c)\nadd_subdirectory(tests)\n",
      "tests.cmake": `enable_testing()
file(GENERATE OUTPUT found.cmake CONTENT [[
set(actor "$<TARGET_FILE:actor>")
execute_process(COMMAND "\${actor}" "printf 'first;second'" OUTPUT_VARIABLE names)
foreach(name \${names})
  add_test(\${name} "\${actor}" "mkdir lock && sleep 0.2 && rmdir lock" "eval \\"$ORDER\\"")
endforeach()
]])
set_property(DIRECTORY PROPERTY TEST_INCLUDE_FILES \${CMAKE_CURRENT_BINARY_DIR}/found.cmake)
`,
    },
    `mkdir tests; mv tests.cmake tests/CMakeLists.txt; ${COMMIT}; ${CMAKE}`,
  );

  test.each(["build", "build/tests"])("run %s finds them, and runs one at a time as CTest does", (folder) => {
    const { status, stderr } = listed.tsgcov(`run ${folder}`, { CTEST_PARALLEL_LEVEL: undefined });
    expect({ status, stderr }).toEqual({ status: 0, stderr: "tsgcov: recorded 2 tests\n" });
    expect(listed.tests(`${folder} --diff HEAD`)).toEqual([]);
  });

  test("a server that ends after the last test is waited for", () => {
    listed.tsgcov("run build", { ORDER: "../actor 'sleep 0.6' two >/dev/null 2>&1 &" });
    expect(listed.tests(`--line ${listed.place("actor.c", "ran two")}`)).toEqual(["first", "second"]);
  });

  test("counts that a test could not write are named", () => {
    const { status, stderr } = listed.tsgcov("run build", { ORDER: 'touch "$GCOV_PREFIX"' });
    expect({ status, stderr }).toEqual({
      status: 3,
      stderr: expect.stringContaining("could not write their counts: first, second"),
    });
  });
});

test("a build with several configurations runs the default one", () => {
  const cwd = scratch({
    "actor.c": ACTOR,
    "CMakeLists.txt":
      "cmake_minimum_required(VERSION 3.20)\nproject(p C)\nenable_testing()\nadd_executable(actor actor.c)\nadd_test(NAME a COMMAND actor)\n",
  });
  sh(CMAKE.replace("Ninja", "'Ninja Multi-Config'"), cwd);
  expect(tsgcov(["run"], { cwd })).toMatchObject({ status: 0, stderr: "tsgcov: recorded 1 test\n" });
});

test("a build without --coverage is told how to get it", () => {
  const cwd = scratch({ "CMakeCache.txt": "", "CTestTestfile.cmake": "add_test(a true)" });
  expect(tsgcov(["run"], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("-DCMAKE_C_FLAGS=--coverage"),
  });
});

test.each([
  ["run nowhere", "nowhere: no such folder"],
  ["run .", "--name NAME -- COMMAND"],
  ["run --name a", "both a name and a command"],
  ["run --name a -- ./absent", "cannot run ./absent: no such program"],
  ["tests", "give --line"],
  ["tests --line actor.c", "a file and a line number"],
  ["tests . --minimal", "no test records"],
  ["tests --diff absent", "no such file, branch or commit"],
])("%s is an error", (words, cause) => {
  expect(project.tsgcov(words)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(cause),
  });
});
