/** Projects that change between builds or hold other projects, as the real build systems and git record them. */
import { describe, expect, test } from "vitest";
import { BuildRecords } from "../../src/build/records/records.js";
import { collect } from "../../src/collect.js";
import { scratch, sh } from "../support/cli.js";

const COMMIT = "git add -A; git -c user.name=test -c user.email=test@example.org commit -qm change";
const functionNamed = (name) => `int ${name}(void) {\n  return 0;\n}\n`;

/** The files of a report with their lines that ran and all their lines, and the kinds of its problems. */
async function reportOf(path) {
  const { coverage, problems } = await collect([path]);
  const figures = ({ path, lines: { counts } }) =>
    `${path} ${counts.filter(Boolean).length}/${counts.length}`;
  return { files: coverage.files.map(figures), problems: problems.map(({ kind }) => kind) };
}

const CMAKE = {
  file: "CMakeLists.txt",
  rules: `cmake_minimum_required(VERSION 3.16)
project(p C)
add_library(first old.c spare.c)
add_library(dep build/_deps/dep-src/src/main.c)
target_compile_options(dep PRIVATE -ffile-prefix-map=\${CMAKE_BINARY_DIR}/_deps/dep-src/=)
add_executable(app src/main.c)
target_compile_definitions(app PRIVATE "TEXT=\\"a b\\"")
target_include_directories(app PRIVATE include)
target_precompile_headers(app PRIVATE include/early.h)
set_source_files_properties(src/main.c PROPERTIES COMPILE_FLAGS -Og)
target_link_libraries(app first dep)\n`,
  dependency: "build/_deps/dep-src",
  notes: "CMakeFiles/app.dir/src/main.c.gcno",
};

test.each([
  {
    tool: "CMake and Make",
    ...CMAKE,
    configure: "cmake -B build -DCMAKE_C_FLAGS=--coverage",
    make: "make -C build",
  },
  {
    tool: "CMake and Ninja",
    ...CMAKE,
    configure: "cmake -G Ninja -B build -DCMAKE_C_FLAGS=--coverage",
    make: "ninja -C build",
  },
  {
    tool: "Meson",
    file: "meson.build",
    rules: `project('p', 'c')
first = static_library('first', 'old.c', 'spare.c')
executable('app', 'src/main.c', link_with: first, include_directories: 'include', c_pch: 'include/early.h',
  c_args: ['-DTEXT="a b"', '-Og'])\n`,
    dependency: "unused",
    notes: "app.p/src_main.c.gcno",
    configure: "meson setup build -Db_coverage=true",
    make: "ninja -C build",
  },
])("the records of $tool give flags and headers, and show which objects are still built", async (each) => {
  const top = `${scratch({
    [`my p/${each.file}`]: each.rules,
    "my p/src/main.c": '#include "late.h"\nint main(void) { return step(); }\n',
    "my p/include/late.h": "int step(void);\n",
    "my p/include/early.h": '#include "inner.h"\n',
    "my p/include/inner.h": "int inner(void);\n",
    "my p/old.c": functionNamed("step"),
    "my p/spare.c": functionNamed("spare"),
    [`my p/${each.dependency}/src/main.c`]: functionNamed("fetched"),
  })}/my p`;
  sh(`${each.configure}; ${each.make}; build/app`, top);
  const records = new BuildRecords();
  const flags = records.flagsOf(`${top}/build/${each.notes}`);
  expect(flags.optimization).toBe("g");
  expect(flags.macros).toContainEqual({ name: "TEXT", value: '"a b"' });
  expect(flags.includeFolders).toContain(`${top}/include`);
  expect(records.filesOf(`${top}/build/${each.notes}`)).toEqual(
    expect.arrayContaining(
      ["src/main.c", "include/late.h", "include/inner.h"].map((path) => `${top}/${path}`),
    ),
  );
  // One source is renamed, and so is the target of another.
  sh(`mv old.c new.c; sed -i 's/old.c/new.c/; s/first/second/g' ${each.file}; ${each.make}; build/app`, top);
  expect(await reportOf(`${top}/build`)).toEqual({
    files: ["new.c 2/2", "spare.c 0/2", "src/main.c 1/1"],
    problems: ["obsolete", "obsolete"],
  });
});

describe("in a build that keeps no rules", () => {
  const BUILD =
    "gcc --coverage -c $(find . -name '*.c' ! -path './.*'); gcc --coverage main.o $OBJECT; ./a.out";

  function built(prepare = `git init -q; ${COMMIT}`) {
    const top = scratch({
      "p/.gitignore": "*.o\n*.gc??\na.out\n",
      "p/main.c": "int step(void);\nint main(void) { return step(); }\n",
      "p/lib/old.c": functionNamed("step"),
    });
    sh(`${prepare}; ${BUILD}; touch -d '1 minute ago' old.gc??; cp -r . ../base`, `${top}/p`, {
      OBJECT: "old.o",
    });
    return `${top}/p`;
  }

  test.each([
    ["git mv", "git mv lib/old.c new.c; sed -i '1i\\\\' new.c"],
    ["a commit", `git mv lib/old.c new.c; sed -i '1i\\\\' new.c; ${COMMIT}`],
    ["mv", "mv lib/old.c new.c; rmdir lib; sed -i '1i\\\\' new.c"],
    ["mv, without git", "mv lib/old.c new.c", "true"],
  ])("a source that was renamed by %s counts once", async (_, rename, prepare = undefined) => {
    const project = built(prepare);
    sh(`${rename}; rm main.gcda; ${BUILD}`, project, { OBJECT: "new.o" });
    expect(await reportOf(project)).toEqual({ files: ["main.c 1/1", "new.c 2/2"], problems: ["obsolete"] });
  });

  test.each([
    ["was only put aside", `git init -q; ${COMMIT}`, "touch old.gcda; rm lib/old.c", "2/2"],
    [
      "was generated, and never ran",
      `git init -q; echo lib >>.gitignore; ${COMMIT}`,
      "rm lib/old.c old.gcda",
      "0/2",
    ],
    ["was compiled twice", "true", "gcc --coverage -c ./lib/old.c -o again.o; rm lib/old.c", "2/2"],
    ["a sparse checkout lacks", `git init -q; ${COMMIT}`, "git sparse-checkout set none; rm old.gcda", "0/2"],
  ])("a missing source that %s stays", async (_, prepare, lose, figures) => {
    const project = built(prepare);
    sh(lose, project);
    expect(await reportOf(project)).toEqual({
      files: [`lib/old.c ${figures}`, "main.c 1/1"],
      problems: ["source-mismatch"],
    });
  });
});

describe("a header that git ignores", () => {
  const HEADER = `static ${functionNamed("step")}`;

  async function filesWith(files, { ignored = "got", project = "." } = {}) {
    const inProject = {
      "main.c": "#include <a.h>\nint main(void) { return step(); }\n",
      "got/include/a.h": HEADER,
      ...files,
    };
    const top = scratch(
      Object.fromEntries(Object.entries(inProject).map(([path, text]) => [`${project}/${path}`, text])),
    );
    sh(
      `git init -q; echo ${ignored} >.gitignore; cd ${project}; gcc --coverage -Igot/include main.c; ./a.out`,
      top,
    );
    return (await reportOf(top)).files;
  }

  test("is a dependency where its folder has a licence", async () => {
    expect(await filesWith({ "got/COPYING": "" })).toEqual(["main.c 1/1"]);
  });

  test("counts for the header that it is a copy of", async () => {
    expect(await filesWith({ "api/a.h": HEADER })).toEqual(["api/a.h 2/2", "main.c 1/1"]);
  });

  test("is otherwise generated code, and stays", async () => {
    expect(await filesWith({})).toEqual(["got/include/a.h 2/2", "main.c 1/1"]);
  });

  test("stays where git ignores the whole project", async () => {
    const files = await filesWith({ "got/COPYING": "" }, { ignored: "unpacked", project: "unpacked" });
    expect(files).toEqual(["unpacked/got/include/a.h 2/2", "unpacked/main.c 1/1"]);
  });
});

test("tests that are configured by themselves, and see only installed headers, count for the library", async () => {
  const top = scratch({
    "p/api/a.h": `static ${functionNamed("step")}`,
    "p/checks/main.c": "#include <a.h>\nint main(void) { return step(); }\n",
  });
  const configure = `mkdir ../out; echo CMAKE_HOME_DIRECTORY:INTERNAL=$PWD/checks >../out/CMakeCache.txt`;
  const build = "cp -r api ../prefix; cd ../out; gcc --coverage -I../prefix ../p/checks/main.c; ./a.out";
  sh(`git init -q; ${COMMIT}; ${configure}; ${build}`, `${top}/p`);
  expect((await reportOf(`${top}/out`)).files).toEqual(["api/a.h 2/2", "checks/main.c 1/1"]);
});

test("a build with link-time optimization has no problem", async () => {
  const top = scratch({
    "main.c": "int step(void);\nint main(void) { return step(); }\n",
    "step.c": functionNamed("step"),
  });
  sh(
    "gcc --coverage -flto -c *.c; gcc --coverage -flto=2 -flto-partition=1to1 *.o -o app; ./app; ls app.wpa.gcno",
    top,
  );
  expect(await reportOf(top)).toEqual({ files: ["main.c 1/1", "step.c 2/2"], problems: [] });
});
