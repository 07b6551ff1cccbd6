/** Which files are the project's, where the tree shows that without git. */
import { writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { collect } from "../../src/collect.js";
import { scratch } from "../support/cli.js";
import { countsOf, emptyFiles, notesOf, sourceOf } from "./support.js";

/** A project in p/ whose one object, in p/build/, also has code from `header`. */
function projectWith(header, files = {}, { flags = "", settings = "", sourceFolder = "p" } = {}) {
  const main = `${sourceFolder}/main.c`;
  const top = scratch({
    [main]: sourceOf("main"),
    [header]: sourceOf("used"),
    "p/build/main.o": "",
    ...files,
  });
  const write = (name, content) => writeFileSync(`${top}/p/build/${name}`, content);
  const sources = { [`${top}/${main}`]: "main", [`${top}/${header}`]: "used" };
  write("main.gcno", notesOf(sources, { cwd: `${top}/p/build` }));
  write(
    "CMakeCache.txt",
    `CMAKE_HOME_DIRECTORY:INTERNAL=$TOP/${sourceFolder}\n${settings}\n`.replaceAll("$TOP", top),
  );
  const rules = `rule cc\n  command = cc ${flags}\nbuild main.o: cc ${top}/${main}\n${files["p/build/build.ninja"] ?? ""}`;
  write("build.ninja", rules);
  return top;
}

async function reported(top, options = {}) {
  return (await collect([`${top}/p/build`], options)).coverage.files.map(({ path }) => path);
}

describe("a header is left out", () => {
  test.each([
    ["vcpkg's manifest mode", "vcpkg_installed/x64/include/a.h", []],
    ["a checkout of vcpkg", "tools/pm/installed/x64/include/a.h", ["tools/pm/.vcpkg-root"]],
    ["Conan", "cache/p/fmt12/p/include/a.h", ["cache/p/fmt12/p/conanmanifest.txt"]],
    ["conda", "env/include/a.h", ["env/conda-meta/history"]],
    ["pip", "env/lib/site-packages/bind/a.h", ["env/pyvenv.cfg"]],
    ["npm", "node_modules/addon/a.h", []],
    ["ExternalProject", "build/z-prefix/src/z/a.h", ["build/z-prefix/src/z-stamp/done"]],
    ["a script, with its licence", "build/got/z/a.h", ["build/got/z/LICENSE.txt"]],
    ["make install", "build/prefix/include/a.h", ["build/prefix/lib/pkgconfig/z.pc"]],
  ])("that %s put there", async (_, header, marks) => {
    const top = projectWith(`p/${header}`, emptyFiles(...marks.map((path) => `p/${path}`)));
    expect(await reported(top)).toEqual(["main.c"]);
    expect(await reported(top, { root: `${top}/p` })).toContain(header);
  });

  test.each([
    ["CPM_SOURCE_CACHE:PATH=$TOP/p/cache", "p/cache/z/1f/a.h"],
    ["VCPKG_INSTALLED_DIR:PATH=$TOP/p/libs", "p/libs/x64/include/a.h"],
    ["FETCHCONTENT_BASE_DIR:PATH=$TOP/p/third", "p/third/z-src/a.h"],
  ])("where CMake has %s", async (settings, header) => {
    expect(await reported(projectWith(header, {}, { settings }))).toEqual(["main.c"]);
  });

  test("in a folder of the build that the compiler has as the system's", async () => {
    const top = projectWith("p/build/got/z/include/a.h", {}, { flags: "-isystem got/z/include" });
    expect(await reported(top)).toEqual(["main.c"]);
  });
});

describe("a header stays", () => {
  test.each([
    ["that the project generated", "build/gen/z/include/a.h", {}, "-Igen/z/include"],
    ["that it generated and has as the system's", "build/gen/a.h", {}, "-isystem gen"],
    [
      "that a rule makes, deep in a folder of the system's",
      "build/gen/z/include/a.h",
      { "p/build/build.ninja": "build gen/z/include/a.h: cc a.in\n" },
      "-isystem gen/z/include",
    ],
    ["that it wrote and has as the system's", "lib/include/a.h", {}, "-isystem ../lib/include"],
    ["that it keeps with a licence", "third/z/a.h", { "p/third/z/LICENSE": "" }, ""],
  ])("%s", async (_, header, files, flags) => {
    expect(await reported(projectWith(`p/${header}`, files, { flags }))).toContain(header);
  });

  test("beside what FetchContent fetched", async () => {
    const settings = "FETCHCONTENT_BASE_DIR:PATH=$TOP/p/third";
    expect(await reported(projectWith("p/third/own/a.h", {}, { settings }))).toContain("third/own/a.h");
  });
});

describe("a copy of a header counts for its original", () => {
  const ORIGINAL = { "p/include/a.h": sourceOf("used") };

  test.each(["install/include/a.h", "p/vcpkg_installed/x64/include/a.h"])("in %s", async (copy) => {
    const top = projectWith(copy, ORIGINAL);
    expect(await reported(top)).toEqual(["include/a.h", "main.c"]);
    expect(await reported(top, { root: `${top}/p` })).toEqual(["include/a.h", "main.c"]);
  });

  test.each(["p/stage/include/a.h", "sysroot/usr/include/a.h"])(
    "in %s, which the build lists as installed",
    async (copy) => {
      const top = projectWith(copy, ORIGINAL);
      writeFileSync(`${top}/p/build/install_manifest.txt`, `${top}/${copy}`);
      expect(await reported(top)).toEqual(["include/a.h", "main.c"]);
    },
  );

  test("but not once the two differ", async () => {
    const top = projectWith("install/include/a.h", { "p/include/a.h": `${sourceOf("used")}\n` });
    expect(await reported(top)).toEqual(["main.c"]);
  });
});

describe("when only a folder of the project is configured", () => {
  test.each([
    ["p/test", "p/lib/a.h", {}],
    ["p/demo", "p/include/z/a.h", {}],
    ["p/checks/unit", "p/z/a.h", emptyFiles("p/CMakeLists.txt")],
  ])("as %s, the root holds %s", async (sourceFolder, header, files) => {
    expect(await reported(projectWith(header, files, { sourceFolder }))).toContain(header.slice(2));
  });

  test("a library nearby does not move the root", async () => {
    expect(await reported(projectWith("p/z/include/a.h", {}, { sourceFolder: "p/tool" }))).toEqual([
      "main.c",
    ]);
  });
});

describe("notes without a function", () => {
  const HEADER = notesOf({});

  async function problemsOf(files) {
    const top = scratch({ "a.c": sourceOf("main"), "a.gcda": countsOf(), ...files });
    writeFileSync(`${top}/a.gcno`, notesOf({ "a.c": "main" }, { cwd: top }));
    return (await collect([top])).problems.map(({ kind }) => kind);
  }

  test.each([
    [
      "the header that each process of the link-time optimizer writes",
      { "b.gcno": Buffer.concat([HEADER, HEADER, HEADER]) },
    ],
    ["those of a compilation that failed", { "b.gcno": "" }],
    ["those of a source that has lost its last one", { "b.gcno": HEADER, "b.gcda": countsOf({ stamp: 2 }) }],
  ])("are no damage: %s", async (_, files) => {
    expect(await problemsOf(files)).toEqual([]);
  });

  test.each([0, HEADER.length])("are damaged if they have counts, and end after %i bytes", async (length) => {
    expect(await problemsOf({ "b.gcno": HEADER.subarray(0, length), "b.gcda": countsOf() })).toEqual([
      "damaged",
    ]);
  });
});
