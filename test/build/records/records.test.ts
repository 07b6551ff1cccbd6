/** Records as their formats allow them. test/system/field-projects.test.ts has those that the real tools write. */
import { utimesSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { BuildRecords } from "../../../src/build/records/records.js";
import { scratch } from "../../support/cli.js";

function flagsOf(command, files = {}) {
  const database = JSON.stringify([
    { directory: "build", file: "../a.c", command: `${command} -c ../a.c -o a.o` },
  ]);
  const top = scratch({ "compile_commands.json": database, ...files });
  const flags = new BuildRecords().flagsOf(`${top}/build/a.gcno`);
  return flags && JSON.parse(JSON.stringify(flags).replaceAll(top, ""));
}

test("a command gives its macros and folders in order, and its last level of optimization", () => {
  const macros = String.raw`-DA -D B=2 -UA "-DS=\"x \$y\"" '-DF(x)=x+1' -Wp,-DP=`;
  const folders = "-I../inc -I gen -idirafter /late -isystem/sdk -iquote q -Xclang -include -Xclang pre.h";
  expect(flagsOf(`cd x && LANG=C ccache g++ ${macros} ${folders} -O2 -std=c++20 -Og`)).toMatchObject({
    compiler: "g++",
    macros: [
      { name: "A", value: "1" },
      { name: "B", value: "2" },
      { name: "A" },
      { name: "S", value: '"x $y"' },
      { name: "F(x)", value: "x+1" },
      { name: "P", value: "" },
    ],
    includeFolders: ["/inc", "/build/gen"],
    systemFolders: ["/sdk", "/late"],
    quoteFolders: ["/build/q"],
    forcedIncludes: ["pre.h"],
    optimization: "g",
    standard: "c++20",
  });
});

test("a response file is read in", () => {
  expect(flagsOf("cc @flags", { "build/flags": "-DA\r\n@more", "build/more": "-O" })).toMatchObject({
    macros: [{ name: "A" }],
    optimization: "1",
  });
});

test.each([
  ["a response file that is gone", "cc @flags", {}],
  ["a response file that names itself", "cc @flags", { "build/flags": "@flags" }],
  ["an open quote", "cc '-DA", {}],
  ["a database that is cut short", "cc", { "compile_commands.json": '[{"directory":' }],
  ["a database of another shape", "cc", { "compile_commands.json": '[{"file": 1}, null]' }],
])("with %s the flags are unknown", (_, command, files) => {
  expect(flagsOf(command, files)).toBeUndefined();
});

test("an object that was compiled and linked at once is known by the name of its source", () => {
  const entry = (file) => ({ directory: ".", file, arguments: ["cc", `-D${file[0]}`, file, "-o", "app"] });
  const top = scratch({ "compile_commands.json": JSON.stringify([entry("a.c"), entry("b.c")]) });
  expect(new BuildRecords().flagsOf(`${top}/app-b.gcno`).macros).toEqual([{ name: "b", value: "1" }]);
});

describe("a Ninja manifest", () => {
  const RULES =
    "rule cc\n  command = $cc @$out.rsp -c $in -o $out\n  rspfile = $out.rsp\n  rspfile_content = $flags\n";

  test("is read with its scopes, escapes and response files", () => {
    const top = scratch({
      "build.ninja": "cc = gcc\nflags = -DTOP\ninclude rules\nsubninja sub\nbuild b.o: cc b.c | x.h\n",
      rules: RULES,
      sub: "cc = clang\nbuild a$ b.o | a.d: cc $\n   src/a$ b.c || gen\n  flags = ${flags} -DOWN=$$\n",
    });
    const records = new BuildRecords();
    expect(records.commandOf(`${top}/a b.gcno`).source).toBe(`${top}/src/a b.c`);
    expect(records.flagsOf(`${top}/a b.o`)).toMatchObject({
      compiler: "clang",
      words: ["-DTOP", "-DOWN=$", "-c", "src/a b.c", "-o", "a b.o"],
    });
    expect(records.flagsOf(`${top}/b.o`).compiler).toBe("gcc");
    expect(records.commandsFor(`${top}/c.c`, top)).toEqual([]);
  });

  test("whose variables grow without bound gives no flags", () => {
    const top = scratch({
      "build.ninja": `flags = x\n${"flags = $flags$flags\n".repeat(40)}${RULES}build b.o: cc b.c\n`,
    });
    expect(new BuildRecords().flagsOf(`${top}/b.o`)).toBeUndefined();
  });

  test.each(["gone", "build.ninja"])("that includes %s tells nothing", (name) => {
    const top = scratch({ "build.ninja": `${RULES}build b.o: cc b.c\ninclude ${name}\n` });
    expect(new BuildRecords().commandOf(`${top}/b.o`)).toBeUndefined();
  });
});

describe("a depfile", () => {
  const filesOf = (top, notes) =>
    new BuildRecords().filesOf(`${top}/${notes}`)?.map((path) => path.replace(top, ""));

  test.each([
    ["src/a.d", "src/a.o", "src/a.gcno"],
    ["src/a.c.o.d", "src/a.c.o", "src/a.c.gcno"],
    ["src/.deps/a.Po", "src/a.o", "src/a.gcno"],
    ["src/.deps/a.Plo", "src/a.lo", "src/.libs/a.gcno"],
  ])("%s gives the files of its first rule", (path, target, notes) => {
    const top = scratch({ [path]: `${target}: src/a.c \\\r\n my\\ h$$.h /usr/x.h\r\n\r\nother.h:\r\n` });
    expect(filesOf(top, notes)).toEqual(["/src/a.c", "/my h$.h", "/usr/x.h"]);
  });

  test.each(["# dummy\n", "b.o: b.c\n", "../out/a.o: a.c\n"])("%j tells nothing", (text) => {
    expect(filesOf(scratch({ "a.d": text }), "a.gcno")).toBeUndefined();
  });

  test("tells nothing of an object that was compiled again after an edit", () => {
    const top = scratch({ "a.d": "a.o: a.c\n", "a.c": "", "a.o": "" });
    ["a.d", "a.c", "a.o"].forEach((name, time) => utimesSync(`${top}/${name}`, time, time));
    expect(filesOf(top, "a.o")).toBeUndefined();
  });
});
