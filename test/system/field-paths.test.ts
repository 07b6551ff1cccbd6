/** Where real builds put their files, and what tsgcov makes of them with default settings. */
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratch, sh } from "../support/cli.js";
import { recordAsOnWindows } from "../support/recorded-paths.js";
import { cleanReport, report } from "../support/report.js";

const PROJECT = {
  "proj/include/twice.h": "static inline int twice(int n) {\n  return 2 * n;\n}\n",
  "proj/src/main.c":
    '#include "twice.h"\nint left(void), right(void);\nint main(void) {\n  return twice(left() + right());\n}\n',
  "proj/src/a/util.c": '#include "twice.h"\nint left(void) {\n  return twice(0);\n}\n',
  "proj/src/b/util.c": "int right(void) {\n  return 0;\n}\n",
};
const SOURCES = ["src/main.c", "src/a/util.c", "src/b/util.c"];

function expected(runs = 1) {
  const file = (name, line, count = runs) => ({
    lines: { [line]: count, [line + 1]: count },
    functions: { [name]: count },
    branches: {},
  });
  return {
    "include/twice.h": file("twice", 1, 2 * runs),
    "src/a/util.c": file("left", 2),
    "src/b/util.c": file("right", 1),
    "src/main.c": file("main", 3),
  };
}

/** Compiles from `cwd`, naming sources from `prefix`, to objects under `objects`. */
function build({
  cwd = "proj/build",
  prefix = "..",
  objects = ".",
  cc = "gcc",
  flags = "",
  run = "./app",
  files = {},
} = {}) {
  const top = scratch({ ...PROJECT, ...files });
  const compile = (source) =>
    `mkdir -p ${objects}/${source}.d; ${cc} --coverage ${flags} -I${prefix}/include -c ${prefix}/${source} -o ${objects}/${source}.d/$(basename ${source} .c).o`;
  sh(
    `mkdir -p ${cwd}; cd ${cwd}; ${SOURCES.map(compile).join("; ")}; ${cc} --coverage $(find ${objects} -name '*.o') -o app; ${run}`,
    top,
    { TOP: top },
  );
  return top;
}

const LAYOUTS = {
  "a build folder in the project": {},
  "absolute source paths": { prefix: "$TOP/proj" },
  "an in-source build": { cwd: "proj", prefix: "." },
  "a build folder beside the project": { cwd: "build", prefix: "../proj" },
  "objects away from the working directory": { cwd: "proj", prefix: ".", objects: "../out" },
  "libtool's .libs": { objects: ".libs" },
  "clang, which records no working directory": { cc: "clang" },
  "a prefix map to a dot": { prefix: "$TOP/proj", flags: "-ffile-prefix-map=$TOP/proj=." },
  "a prefix map to another folder": {
    prefix: "$TOP/proj",
    flags: "-ffile-prefix-map=$TOP/proj=/usr/src/packaged",
  },
  "a prefix map, beside the project": {
    cwd: "build",
    prefix: "$TOP/proj",
    flags: "-ffile-prefix-map=$TOP/proj=.",
  },
  "Bazel's /proc/self/cwd": {
    cwd: "proj",
    prefix: ".",
    objects: "$TOP/proj/bazel-out",
    cc: "env PWD=/proc/self/cwd gcc",
  },
};

describe.each(Object.entries(LAYOUTS))("%s", (_, layout) => {
  test("gives paths relative to the project, from any folder, also after a move", () => {
    const top = build(layout);
    const elsewhere = scratch();
    expect(cleanReport([top], elsewhere)).toEqual(expected());
    sh(`mkdir renamed; mv ${top}/* renamed`, elsewhere);
    expect(cleanReport([join(elsewhere, "renamed")], "/")).toEqual(expected());
    expect(report([], join(elsewhere, "renamed")).root).toBe(join(elsewhere, "renamed/proj"));
  });
});

test("a project is found when its own folder is renamed, and a copy uses its own sources", () => {
  const top = build({ prefix: "$TOP/proj" });
  sh("cp -r proj copy", top);
  expect(report(["copy/build"], top)).toMatchObject({
    root: join(top, "copy"),
    files: expected(),
    messages: "",
  });
});

test("a git repository is the root", () => {
  const top = build();
  sh("git init -q", top);
  expect(Object.keys(cleanReport(["proj/build"], top))).toContain("proj/src/main.c");
});

test("a source that is gone from a moved tree is not replaced by its namesake", () => {
  const top = build({
    cwd: "proj",
    prefix: ".",
    files: { "proj/util.c": "int other;\n", "proj/src/util.c": "int other;\n" },
  });
  sh("mv proj moved; rm moved/src/b/util.c", top);
  expect(report(["moved"], top)).toMatchObject({
    status: 0,
    files: expected(),
    messages: expect.stringContaining("src/b/util.c: cannot read it"),
  });
});

test("between two checkouts it does not guess, and --path-map settles it", () => {
  const top = build({ cwd: "build", prefix: "$TOP/proj", objects: "objects" });
  sh("cp -r proj one; mv proj two; mv build/objects/src/main.c.d/* build", top);
  const { messages } = report(["build/main.gcno"], top);
  expect(messages).toContain(`could be ${top}/one/src/main.c or ${top}/two/src/main.c`);
  expect(report(["build/main.gcno", "--path-map", `${top}/proj=two`], top)).toMatchObject({
    root: join(top, "two"),
    messages: "",
  });
});

test.each([
  ["absolute", "$TOP/proj"],
  ["relative", ".."],
])("%s Windows paths are read on Linux", (_, prefix) => {
  const top = build({ prefix });
  recordAsOnWindows(top, top, "c:/Users/dev");
  expect(cleanReport(["proj/build"], top)).toEqual(expected());
});

test("objects of several GCC versions, clang and a big-endian target make one report", () => {
  const top = scratch(PROJECT);
  const compilers = { "gcc-11": "", "gcc-12": "", clang: "", "s390x-linux-gnu-gcc": "qemu-s390x" };
  for (const [cc, runner] of Object.entries(compilers)) {
    const compile = SOURCES.map(
      (source, i) => `${cc} --coverage -I../include -c ../${source} -o ${i}.o`,
    ).join("; ");
    sh(
      `mkdir ${cc}; cd ${cc}; ${compile}; ${cc} --coverage -static ?.o -o app; ${runner} ./app`,
      join(top, "proj"),
    );
  }
  expect(cleanReport([], join(top, "proj"))).toEqual(expected(4));
});

test("counts under GCOV_PREFIX, several times over, are paired and summed", () => {
  const run = "GCOV_PREFIX=$TOP/one ./app; GCOV_PREFIX=$TOP/two GCOV_PREFIX_STRIP=3 ./app; ./app";
  const top = build({ run });
  expect(cleanReport([], top)).toEqual(expected(3));
  expect(cleanReport(["one"], top)).toEqual(expected());
});

test("counts under -fprofile-dir are paired, even when all stamps are equal", () => {
  const top = build({ flags: "-fprofile-dir=$TOP/counts -frandom-seed=1" });
  expect(cleanReport(["proj", "counts"], top)).toEqual(expected());
});

test("counts whose notes are nowhere are named", () => {
  const top = build();
  sh("rm proj/build/src/b/util.c.d/util.gcno", top);
  expect(report([], top)).toMatchObject({
    status: 3,
    messages: expect.stringContaining("src/b/util.c.d/util.gcda"),
  });
});

test("a header reached by two spellings or a link is one file, and a link loop ends", () => {
  const top = scratch({
    ...PROJECT,
    "proj/src/a/util.c": PROJECT["proj/src/a/util.c"].replace("twice.h", "../../linked/./twice.h"),
  });
  const compile = SOURCES.map((source, i) => `gcc --coverage -Iinclude -c ${source} -o ${i}.o`).join("; ");
  sh(
    `ln -s include linked; ln -s .. src/up; ln -s self self; ln -s . here; ${compile}; gcc --coverage ?.o; ./a.out`,
    join(top, "proj"),
  );
  expect(cleanReport(["proj", "proj/here"], top)).toEqual(expected());
});

test.each(["Ninja", "Unix Makefiles"])(
  "CMake with %s leaves no probes in the report, also after a move",
  (generator) => {
    const lists = `cmake_minimum_required(VERSION 3.16)\nproject(p C)\ninclude_directories(include)\nadd_executable(app ${SOURCES.join(" ")})\n`;
    const top = scratch({ ...PROJECT, "proj/CMakeLists.txt": lists });
    sh(
      `mkdir old; mv proj old; cd old; cmake -G '${generator}' -S proj -B build -DCMAKE_C_FLAGS=--coverage; cmake --build build; build/app`,
      top,
    );
    expect(sh("find . -name '*CompilerId*.gcno'", top)).not.toBe("");
    expect(cleanReport(["old/build"], top)).toEqual(expected());
    sh("mv old new", top);
    expect(cleanReport(["build"], join(top, "new"))).toEqual(expected());
  },
);

test("autoconf's conftest is not in the report", () => {
  const top = build();
  sh(
    "echo 'int main(){}' >conftest.c; gcc --coverage conftest.c; ./a.out; gcc --coverage -c conftest.c -o x.o; rm conftest.c",
    join(top, "proj/build"),
  );
  expect(cleanReport([], top)).toEqual(expected());
});

test("paths with spaces, accents and bytes that are not UTF-8 are read", () => {
  const top = scratch({ "mon projet/café.c": "int f(void);\nint main(void) { return f(); }\n" });
  sh(
    `n=$(printf 'na\\357f'); echo 'int f(void) { return 0; } // LCOV_EXCL_LINE' >$n.c; gcc --coverage -c *.c; gcc --coverage *.o; ./a.out`,
    join(top, "mon projet"),
  );
  expect(Object.keys(cleanReport([], top))).toEqual(["café.c"]);
});

test("with no coverage files it exits 2 and says how to build", () => {
  expect(report([], scratch(PROJECT))).toMatchObject({
    status: 2,
    messages: expect.stringContaining("--coverage"),
  });
});
