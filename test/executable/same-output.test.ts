import { join } from "node:path";
import { expect, test } from "vitest";
import { PROJECT, tsgcov } from "../support/cli.js";
import { FIXTURES, PROGRAMS } from "../support/fixtures.js";
import { EXECUTABLE, outcomeOf, PACKAGE } from "./support.js";

const ARM64 = [
  "/usr/bin/qemu-aarch64",
  "-L",
  "/usr/aarch64-linux-gnu",
  join(PROJECT, "release/tsgcov-linux-arm64"),
];

/** The names that tsgcov lists when it is given an unknown one. */
function choices(prefix) {
  const { stderr } = tsgcov(["report", "-f", `${prefix}?`]);
  return /: ([\w-]+(?:, [\w:-]+)+)/
    .exec(stderr)[1]
    .split(", ")
    .filter((name) => !name.includes(":"))
    .map((name) => prefix + name);
}

function report(compiler, formats) {
  const outputs = formats.flatMap((name) => ["-f", `${name}=${name.replace(":", "-")}`]);
  return ["report", join(FIXTURES, compiler), "--root", PROGRAMS, "--jobs", "2", ...outputs];
}

test("every format has the package's bytes, on two threads and with no c++filt", () => {
  const formats = [...choices(""), ...choices("istanbul:")];
  expect(formats).toEqual(expect.arrayContaining(["html", "github", "istanbul:html-spa"]));
  const expected = outcomeOf(PACKAGE, report("gcc-15", formats));
  expect(expected).toMatchObject({ status: 0, files: { "istanbul-html/base.css": expect.any(String) } });
  expect(outcomeOf(EXECUTABLE, report("gcc-15", formats))).toEqual(expected);
});

test.each([
  ["report", FIXTURES, "--root", "/", "--raw", "-f", "json", "--allow-partial"],
  ["gcov", "-abcm", "--stdout", join(FIXTURES, "gcc-14/classes.gcda")],
  ["dump", "--json", join(FIXTURES, "s390x-12/control.gcno"), join(FIXTURES, "s390x-12/control.gcda")],
  ["merge", join(FIXTURES, "gcc-16"), join(FIXTURES, "gcc-16"), "-o", "sum"],
  ["loops", join(FIXTURES, "clang-14"), "--root", "/"],
])("%s has the package's bytes", (...args) => {
  const expected = outcomeOf(PACKAGE, args);
  expect(expected.status, expected.stderr).toBe(0);
  expect(outcomeOf(EXECUTABLE, args)).toEqual(expected);
});

test("the executable for arm64 has the package's bytes, under QEMU", () => {
  const args = report("gcc-12", ["lcov", "html"]);
  expect(outcomeOf(ARM64, args)).toEqual({ ...outcomeOf(PACKAGE, args), status: 0 });
});
