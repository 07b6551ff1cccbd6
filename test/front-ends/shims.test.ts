import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch, sh, tsgcov } from "../support/cli.js";

test("each launcher starts its tool, with its arguments and its exit code, from a PATH without Node", () => {
  const top = scratch({ "it's $here.info": "SF:/a.c\nDA:1,0\nend_of_record\n" });
  expect(tsgcov(["shims", "new/bin"], { cwd: top }).status).toBe(0);
  const run = (command) => sh(`PATH=$PWD/new/bin; ${command}`, top, { HOME: top });
  expect(readdirSync(join(top, "new/bin"))).toEqual(["gcov", "gcovr", "genhtml", "geninfo", "lcov"]);
  for (const tool of ["lcov", "geninfo", "genhtml", "gcovr"])
    expect(run(`${tool} --help`)).toMatch(new RegExp(`This is tsgcov .* for ${tool}\\.`));
  expect(run("gcovr -a it*.info -r / --fail-under-line 1 >&2 || echo $?")).toBe("2\n");
  expect(run("lcov --summary it*.info")).toContain("0 of 1 line");
});

test("the launcher of gcov keeps to the version of the gcov that it hides, also when it is written again", () => {
  const top = scratch({ "old/gcov": "#!/bin/sh\necho 'gcov (Some 9.9-1) 11.4.0'\n" });
  sh("chmod +x old/gcov", top);
  for (const first of ["old", "bin"]) {
    tsgcov(["shims", "bin"], { cwd: top, env: { PATH: `${top}/${first}:${process.env.PATH}` } });
    expect(sh("bin/gcov --version", top)).toMatch(/^gcov .*\) 11\./);
  }
});

test.each(["a file", "a link"])("nothing is written where %s has a launcher's name", (kind) => {
  const top = scratch({
    real: "the real tool",
    [kind === "a file" ? "bin/gcovr" : "bin/other"]: "the real tool",
  });
  if (kind === "a link") symlinkSync("../real", join(top, "bin/gcovr"));
  expect(tsgcov(["shims", "bin"], { cwd: top })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("bin/gcovr: not a launcher of tsgcov"),
  });
  expect(readdirSync(join(top, "bin"))).not.toContain("lcov");
  expect(readFileSync(join(top, "bin/gcovr"), "utf8")).toBe("the real tool");
});

test("a folder that cannot be entered is named with the cause", () => {
  const top = scratch();
  symlinkSync("bin", join(top, "bin"));
  expect(tsgcov(["shims", "bin"], { cwd: top })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("bin/lcov: cannot write it: too many symbolic links"),
  });
});
