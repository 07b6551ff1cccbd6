/** The formats through the command line, on a real build. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch, sh, tsgcov } from "../support/cli.js";
import { expectedJson, fixture, PROGRAMS } from "../support/fixtures.js";

const BUILD = fixture("gcc-15", "conditions");
const FORMATS = ["html", "cobertura", "sonarqube", "markdown", "istanbul:clover", "istanbul:html-spa"];

function report() {
  const out = scratch();
  const args = ["report", BUILD.notes, "--raw", "--root", PROGRAMS, "-o", out];
  const { status, stderr } = tsgcov([...args, ...FORMATS.flatMap((name) => ["-f", name])], {
    cwd: out,
    env: { SOURCE_DATE_EPOCH: "1000000000" },
  });
  expect(status, stderr).toBe(0);
  return out;
}

test("each has gcov's line totals, and the same bytes in a second run", () => {
  const lines = expectedJson(BUILD).files.flatMap((file) => file.lines);
  const [covered, total] = [lines.filter(({ count }) => count > 0).length, lines.length];
  const out = report();
  const read = (name) => readFileSync(join(out, name), "utf8");
  expect(read("index.html")).toContain(`<small>${covered} / ${total}</small>`);
  expect(read("summary.md")).toContain(`| ${covered} / ${total} |`);
  expect(read("cobertura.xml")).toContain(`lines-covered="${covered}" lines-valid="${total}"`);
  expect(read("clover.xml")).toContain(`statements="${total}" coveredstatements="${covered}"`);
  expect(read("sonarqube.xml").match(/ covered="true"/g)).toHaveLength(covered);
  expect(read("sonarqube.xml").match(/<lineToCover/g)).toHaveLength(total);
  expect(sh(`diff -r "${out}" "${report()}"`, out)).toBe("");
});
