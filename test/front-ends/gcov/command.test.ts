import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { environment, PROJECT, tsgcov } from "../../support/cli.js";
import { expectedJson, expectedRuns, fixture } from "../../support/fixtures.js";
import { enterBuild, takeOutputs } from "./support.js";

function tsgcovGcov(args, env = {}) {
  return spawnSync(join(PROJECT, "bin/tsgcov-gcov.js"), args, { env: environment(env), encoding: "utf8" });
}

test("tsgcov gcov writes what the file's own gcov writes", () => {
  const cwd = enterBuild("gcc-10", ["control"]);
  const [{ args, ...expected }] = expectedRuns(fixture("gcc-10", "control"));
  expect({ ...tsgcov(["gcov", ...args], { cwd }), files: takeOutputs() }).toEqual(expected);
});

test("tsgcov-gcov is gcov 16 for the files of any GCC", () => {
  expect(tsgcovGcov(["--version"]).stdout).toMatch(
    /^gcov \(tsgcov \S+\) 16\.1\.0\nJSON format version: 2\n$/,
  );
  const old = fixture("gcc-9", "control");
  const json = JSON.parse(tsgcovGcov(["-jt", old.notes]).stdout);
  const counts = ({ files }) => files.map(({ lines }) => lines.map((line) => [line.line_number, line.count]));
  expect(json).toMatchObject({ format_version: "2", gcc_version: "16.1.0" });
  expect(counts(json)).toEqual(counts(expectedJson(old)));
});

test("TSGCOV_GCOV_VERSION chooses the version, the flags and the output", () => {
  const env = { TSGCOV_GCOV_VERSION: "12" };
  const { notes } = fixture("gcc-16", "control");
  expect(tsgcovGcov(["-v"], env).stdout).toMatch(/^gcov \(tsgcov \S+\) 12\.1\.0\n$/);
  expect(tsgcovGcov(["-g", notes], env)).toMatchObject({ status: 1, stdout: "" });
  expect(JSON.parse(tsgcovGcov(["-jt", notes], env).stdout).format_version).toBe("1");
  const help = tsgcovGcov(["--help"], env).stdout;
  expect(help).toMatch(/^ {2}-j, --json-format /m);
  expect(help).not.toContain("--conditions");
});

test("a TSGCOV_GCOV_VERSION that names no gcov is refused", () => {
  const { status, stderr } = tsgcovGcov(["-v"], { TSGCOV_GCOV_VERSION: "8" });
  expect(status).toBe(2);
  expect(stderr).toContain('TSGCOV_GCOV_VERSION is "8". Set it to a GCC version from 9 to 16');
});
