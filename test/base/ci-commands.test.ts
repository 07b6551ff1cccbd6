import { expect, test } from "vitest";
import { withoutCiCommands } from "../../src/base/ci-commands.js";
import { scratch, tsgcov } from "../support/cli.js";

const cleaned = (...pieces) =>
  Buffer.concat([...withoutCiCommands(pieces.map((piece) => Buffer.from(piece)))]).toString();

test.each([
  ["a ##vso[task.setvariable variable=x]1", "a ##vso [task.setvariable variable=x]1"],
  ["##[error]x ##VSO[y]", "## [error]x ##VSO [y]"],
  ["##teamcity[buildStatus] ##octopus[stderr-ignore]", "##teamcity [buildStatus] ##octopus [stderr-ignore]"],
  ["::stop-commands::x", ": :stop-commands::x"],
  ["a\n \u00a0::error file=a::b", "a\n \u00a0: :error file=a::b"],
  ["a\r::error::b", "a\r: :error::b"],
  ["--- folded\n^^^ +++", " --- folded\n ^^^ +++"],
])("%j is no command once it is printed", (text, printed) => {
  expect(cleaned(text)).toBe(printed);
});

test.each(["a##b[0]", "`::std::size(v)` was never true", "-----\n", "größe.c"])(
  "%j stays as it is",
  (text) => {
    expect(cleaned(text)).toBe(text);
  },
);

test("a command is found across two pieces, and the cut between them starts no line", () => {
  const long = "x".repeat(5000);
  expect(cleaned(`${long}##v`, "so[a]")).toBe(`${long}##vso [a]`);
  expect(cleaned(long, "::a::b", long)).toBe(`${long}::a::b${long}`);
});

test.each(["text", "gaps", "markdown=-", "csv=-", "lcov=-", "json=-", "github"])(
  "no name reaches a runner as a command through %s",
  (format) => {
    const sections = ["::error::a.c", "##vso[task.complete]b.c"].map(
      (name) => `SF:${name}\nDA:1,0\nend_of_record\n`,
    );
    const cwd = scratch({ "in.info": sections.join(""), "##[error]c.info": "damaged" });
    const { stdout, stderr } = tsgcov(["report", "in.info", "##[error]c.info", "-f", format], { cwd });
    expect([stdout, stderr]).toEqual([expect.stringContaining("b.c"), expect.stringContaining("c.info")]);
    expect(stdout + stderr).not.toMatch(/##(vso)?\[|^\s*::error/m);
    expect(stdout.startsWith("::warning file=")).toBe(format === "github");
  },
);
