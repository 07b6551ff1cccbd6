import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { scratch, tsgcov } from "../support/cli.js";

const OTHERS = "TN:one\nSF:a.js\nDA:1,5\nend_of_record\n";
const OWN = "SF:c.c\nDA:1,1\nend_of_record\n";

test.each([
  [["coverage/lcov.info", "coverage/own.info"], 2],
  [["own.info", "./coverage/lcov.info", "-f", "lcov"], 2],
  [["own.info", "--baseline", "coverage/lcov.info"], 2],
  [["coverage/lcov.info"], 0],
])("report %j leaves the input that lies at an output's place, and exits with %i", (args, status) => {
  const cwd = scratch({ "coverage/lcov.info": OTHERS, "coverage/own.info": OWN, "own.info": OWN });
  expect(tsgcov(["report", ...args], { cwd })).toMatchObject({
    status,
    stderr: expect.stringContaining("-f lcov=coverage/lcov.info"),
  });
  expect(readFileSync(join(cwd, "coverage/lcov.info"), "utf8")).toBe(OTHERS);
  expect(existsSync(join(cwd, "coverage/index.html"))).toBe(status === 0);
});

test("a format's own folder does not replace an input within it", () => {
  const cwd = scratch({ "coverage/istanbul-lcov/lcov.info": OTHERS });
  expect(tsgcov(["report", "coverage/istanbul-lcov/lcov.info", "-f", "istanbul:lcov"], { cwd }).status).toBe(
    2,
  );
  expect(readFileSync(join(cwd, "coverage/istanbul-lcov/lcov.info"), "utf8")).toBe(OTHERS);
});

/** A project with a link to `target`, beside a folder that holds one file. */
function linked(link, target) {
  const top = scratch({ "p/own.info": OWN, "p/c.c": "int c;\n", "away/notes.txt": "mine" });
  mkdirSync(dirname(join(top, "p", link)), { recursive: true });
  symlinkSync(join(top, target), join(top, "p", link));
  return { top, run: (...args) => tsgcov(["report", "own.info", ...args], { cwd: join(top, "p") }) };
}

test.each([
  ["coverage/lcov.info", "away/notes.txt", []],
  ["coverage", "away", []],
  ["coverage/pages", "away", []],
  ["out/badge.svg", "away/notes.txt", ["-o", "out", "-f", "badge"]],
  ["coverage/istanbul-html/base.css", "away/notes.txt", ["-f", "istanbul:html"]],
])("an output without a path does not follow the link %s", (link, target, args) => {
  const { top, run } = linked(link, target);
  expect(run(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(`${link} is a link`) });
  expect([readdirSync(join(top, "away")), readFileSync(join(top, "away/notes.txt"), "utf8")]).toEqual([
    ["notes.txt"],
    "mine",
  ]);
});

test("a path that the user wrote may be a link", () => {
  const { top, run } = linked("coverage", "away");
  expect(run("-o", "coverage", "-f", "lcov").status).toBe(0);
  expect(readFileSync(join(top, "away/lcov.info"), "utf8")).toContain("SF:c.c");
});
