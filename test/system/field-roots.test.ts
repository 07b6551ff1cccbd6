/** Projects whose root or sources are easy to mistake, built with the real tools. */
import { describe, expect, test } from "vitest";
import { scratch, sh } from "../support/cli.js";
import { cleanReport, report } from "../support/report.js";

const SIGN = "static inline int sign(int n) {\n  if (n < 0)\n    return -1;\n  return 1;\n}\n";
/** The lines of `SIGN` after one call with a negative number and one with a positive. */
const BOTH_SIGNS = { 1: 2, 2: 2, 3: 1, 4: 1 };
const MAIN = "int other(void);\nint main(void) { return other(); }\n";
const OTHER = "int other(void) { return 0; }\n";

/** Two objects that include the header under these names, and between them run all of it. */
function usersOfSign(first, second) {
  return {
    "p/src/main.c": `#include ${first}\nint other(void);\nint main(void) { return other() + sign(1); }\n`,
    "p/test/other.c": `#include ${second}\nint other(void) { return sign(-1); }\n`,
  };
}

const pathsIn = (args, cwd) => Object.keys(cleanReport(args, cwd));

test.each(["tiny-elf", "arm-none-eabi", "p/sysroot/usr"])(
  "the headers of a project in %s are its own",
  (name) => {
    const top = scratch({
      [`${name}/include/sign.h`]: SIGN,
      [`${name}/src/main.cc`]:
        '#include <vector>\n#include "sign.h"\nint main() { return std::vector<int>{sign(1)}[0] - 1; }\n',
    });
    sh(`mkdir build; cd build; g++ --coverage -I../${name}/include ../${name}/src/main.cc; ./a.out`, top);
    expect(pathsIn(["build"], top)).toEqual(["include/sign.h", "src/main.cc"]);
  },
);

describe.each(["git init -q", "true"])("after %s", (prepare) => {
  test.each([
    ["a folder", "ln -s ../../shared src/common"],
    ["a file", "mkdir src/common; ln -s ../../../shared/other.c src/common"],
  ])("%s behind a link out of the project has the project's path", (_, link) => {
    const top = scratch({ "p/src/main.c": MAIN, "shared/other.c": OTHER });
    sh(`${prepare}; ${link}; gcc --coverage src/main.c src/common/other.c; ./a.out`, `${top}/p`);
    const files = ["src/common/other.c", "src/main.c"];
    expect(pathsIn(["p"], top)).toEqual(files);
    expect(pathsIn(["p", "--root", "p"], top)).toEqual(files);
  });

  test("a library whose sources are not on this machine is named, and does not move the root", () => {
    const top = scratch({ "p/src/main.c": MAIN, "z/other.c": OTHER });
    const map = `-ffile-prefix-map=${top}/z=/build/libz`;
    sh(`${prepare}; gcc --coverage ${map} src/main.c ${top}/z/other.c; ./a.out; rm -r ../z`, `${top}/p`);
    expect(report(["p"], top)).toMatchObject({
      status: 0,
      root: `${top}/p`,
      messages: expect.stringContaining("left out 1 source outside the root, such as /build/libz/other.c"),
    });
  });
});

test.each(["gcc", "clang"])("%s: bare names in #line are found beside the main source", (cc) => {
  const top = scratch({
    "p/src/scan.rl": "rule\naction\n",
    "p/src/scan.c": `#line 2 "scan.rl"\n${OTHER}#line 4 "scan.c"\nint main(void) { return other(); }\n`,
  });
  sh(`mkdir build; cd build; ${cc} --coverage ../src/scan.c; ./a.out`, `${top}/p`);
  expect(cleanReport(["p/build"], top)).toMatchObject({
    "src/scan.c": { lines: { 4: 1 } },
    "src/scan.rl": { lines: { 2: 1 } },
  });
});

test("a header that was included as Windows would allow is the one on this disk", () => {
  const top = scratch({ "p/Inc/Sign.h": SIGN, ...usersOfSign('"Inc/Sign.h"', '"inc\\sign.h"') });
  const link = "'inc\\sign.h'";
  sh(`ln -s Inc/Sign.h ${link}; gcc --coverage -I. */*.c; ./a.out; rm ${link}`, `${top}/p`);
  expect(cleanReport(["p"], top)["Inc/Sign.h"].lines).toEqual(BOTH_SIGNS);
});

describe("a header in the build folder", () => {
  function build(folder, copy) {
    const top = scratch({
      "p/src/sign.h": SIGN,
      [`${folder}/include/sign.h`]: copy,
      ...usersOfSign('"sign.h"', "<sign.h>"),
    });
    sh(
      `gcc --coverage -I${folder}/include p/src/main.c p/test/other.c -o ${folder}/app; ${folder}/app; git init -q p`,
      top,
    );
    return top;
  }

  test.each(["p/out", "out"])("%s counts for the source that it is a copy of", (folder) => {
    const files = cleanReport([folder], build(folder, SIGN));
    expect(Object.keys(files)).toEqual(["src/main.c", "src/sign.h", "test/other.c"]);
    expect(files["src/sign.h"].lines).toEqual(BOTH_SIGNS);
  });

  test("counts for its original also when the notes lie beside the sources", () => {
    const top = scratch({
      "p/src/sign.h": SIGN,
      "p/build/sign.h": SIGN,
      ...usersOfSign('"sign.h"', "<sign.h>"),
    });
    sh("gcc --coverage -Ibuild src/main.c test/other.c; ./a.out", `${top}/p`);
    expect(cleanReport(["p"], top)["src/sign.h"].lines).toEqual(BOTH_SIGNS);
  });

  test("stays apart when it differs", () => {
    expect(pathsIn(["p/out"], build("p/out", `${SIGN}// changed\n`))).toContain("out/include/sign.h");
  });
});

test.each([
  {
    tool: "CMake",
    files: {
      "p/CMakeLists.txt": `cmake_minimum_required(VERSION 3.24)
project(p C)
include(FetchContent)
FetchContent_Declare(dep URL \${CMAKE_SOURCE_DIR}/../dep)
FetchContent_MakeAvailable(dep)
configure_file(made.in made.c)
add_executable(app main.c made.c)
target_link_libraries(app dep)\n`,
      "dep/CMakeLists.txt": "add_library(dep other.c)\n",
      "dep/other.c": OTHER,
    },
    command: "cmake -G Ninja -B build -DCMAKE_C_FLAGS=--coverage",
    folder: "build/_deps",
    fetched: "build/_deps/dep-src/other.c",
  },
  {
    tool: "Meson",
    files: {
      "p/meson.build": `project('p', 'c')
made = configure_file(input: 'made.in', output: 'made.c', copy: true)
executable('app', 'main.c', made, link_with: subproject('dep').get_variable('dep'))\n`,
      "p/subprojects/dep/meson.build": "project('dep', 'c')\ndep = static_library('dep', 'other.c')\n",
      "p/subprojects/dep/other.c": OTHER,
    },
    command: "meson setup build -Db_coverage=true",
    folder: "subprojects",
    fetched: "subprojects/dep/other.c",
  },
])("what $tool fetched is left out until asked for, and generated code stays", (each) => {
  const { files, command, folder, fetched } = each;
  const project = `${scratch({ "p/main.c": MAIN, "p/made.in": "int made(void) { return 0; }\n", ...files })}/p`;
  sh(`${command}; ninja -C build; build/app`, project);
  const byDefault = report(["build"], project);
  expect(Object.keys(byDefault.files)).toEqual(["build/made.c", "main.c"]);
  expect(byDefault.messages).toContain(
    `left out 1 source in ${folder}, a folder of dependencies; --root, --include or --raw`,
  );
  for (const flags of [["--root", "."], ["--include", folder], ["--raw"]])
    expect(pathsIn(["build", ...flags], project)).toContain(fetched);
});

test("a folder named subprojects is the project's own where Meson does not build it", () => {
  const top = scratch({ "p/main.c": MAIN, "p/subprojects/a/other.c": OTHER });
  sh("gcc --coverage main.c subprojects/a/other.c; ./a.out", `${top}/p`);
  expect(pathsIn(["p"], top)).toEqual(["main.c", "subprojects/a/other.c"]);
});
