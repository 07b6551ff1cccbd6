/** The flags of `report` that change how it looks, and the gates for each file. */
import { expect, test } from "vitest";
import { scratch, tsgcov } from "../support/cli.js";

/** Lines: all.c 2 of 2, half.c 1 of 2, turn.c 1 of 1 with one branch of two taken. */
const TRACEFILE = [
  "SF:all.c\nDA:1,1\nDA:2,1",
  "SF:half.c\nDA:1,1\nDA:2,0",
  "SF:turn.c\nDA:1,1\nBRDA:1,0,0,1\nBRDA:1,0,1,0",
]
  .map((record) => `${record}\nend_of_record\n`)
  .join("");

function run(args, config = "", env = {}) {
  const sources = { "all.c": "a\nb\n", "half.c": "a\nb\n", "turn.c": "a\n" };
  const cwd = scratch({ ...sources, "a.info": TRACEFILE, "tsgcov.toml": config });
  return tsgcov(["report", "a.info", "--root", ".", ...args], { cwd, env });
}

test("--skip-covered lists only the files with a miss, and keeps the totals", () => {
  const { stdout } = run(["-f", "text", "--skip-covered"]);
  expect(stdout.match(/^\w+\.c/gm)).toEqual(["half.c", "turn.c"]);
  expect(stdout).toMatch(/^Total +80\.0% +4\/5 /m);
  expect(stdout).toContain("Not listed: 1 fully covered file.");
  const markdown = run(["-f", "markdown=-"], "skip-covered = true").stdout;
  expect(markdown).toContain("2 files not fully covered");
  expect(markdown).not.toContain("all.c");
});

test("--color-limits moves the colours, and a figure on a limit takes the better one", () => {
  const total = (limits) => run(["-f", "text", ...limits], "", { FORCE_COLOR: "1" }).stdout.split("Total")[1];
  expect(total([])).toContain("\x1b[33m80.0%");
  expect(total(["--color-limits", "50,80"])).toContain("\x1b[32m80.0%");
  expect(run(["-f", "markdown=-"], 'color-limits = "80.1, 90"').stdout).toContain("🔴 80.0%");
});

test("--title heads the Markdown, as text", () => {
  expect(run(["-f", "markdown=-"], 'title = "Core *2*"').stdout).toMatch(/^## Core &#42;2&#42;: 80.0% of/);
});

test("tsgcov.toml may ask for a title, the pages as one file, CSV and a marker of one's own", () => {
  const config = (format) => `title = "Core"\nformat = "${format}=-"\nmarker = ["EXCL_LINE=^b"]`;
  expect(run([], config("html-single")).stdout).toMatch(/<title>[^<]*Core/);
  expect(run([], config("csv")).stdout).toContain("\nhalf.c,1,1,1.0,");
});

test("--fail-under-file names each file that fails, by each kind", () => {
  expect(run(["-f", "text", "--fail-under-file", "50"]).status).toBe(0);
  const { status, stderr } = run(["-f", "text"], 'fail-under-file = [51, "branch=60"]');
  expect(status).toBe(1);
  expect(stderr.match(/failed: .*/g)).toEqual([
    "failed: half.c: line coverage is 50.0% (1 of 2), below the gate of 51%",
    "failed: turn.c: branch coverage is 50.0% (1 of 2), below the gate of 60%",
  ]);
  expect(run(["-f", "text", "--fail-under-file", "function=1"]).stderr).toContain(
    "no functions were measured",
  );
});

test.each([
  ["--color-limits", "90,75", "the lower first"],
  ["--color-limits", "90", "two percentages"],
  ["--fail-under-file", "lines=50", "one of line, branch, function, condition"],
  ["--fail-under-file", "branch=101", "from 0 to 100"],
])("%s %s is refused", (flag, value, reason) => {
  expect(run([flag, value])).toMatchObject({ status: 2, stderr: expect.stringContaining(reason) });
});
