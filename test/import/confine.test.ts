import { readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";

import { scratch, tsgcov } from "../support/cli.js";

const lcov = (...paths) => paths.map((path) => `SF:${path}\nDA:1,1\nend_of_record\n`).join("");
const json = (root, paths, uncompiled = undefined) => {
  const lists = { functions: [], branches: [], conditions: [], paths: [], excludedLines: [] };
  const files = paths.map((path) => ({ path, lines: [{ line: 1, count: 1 }], ...lists }));
  return JSON.stringify({ format: "tsgcov", version: 1, root, uncompiled, files });
};

/** Runs `report` in a project beside a private folder. `reportOf` is given the folder that holds both. */
function pagesOf(reportOf, { flags = [], marker = ".git/HEAD" } = {}) {
  const top = scratch({
    "home/notes.c": "PRIVATE\n",
    "project/a.c": "OWN\n",
    [`project/${marker}`]: "PRIVATE\n",
  });
  const cwd = join(top, "project");
  symlinkSync("../home", join(cwd, "folder-link"));
  symlinkSync("../home/notes.c", join(cwd, "link.c"));
  writeFileSync(join(cwd, "received"), reportOf(top));
  const { status, stderr } = tsgcov(["report", "received", "-f", "html=out", ...flags], { cwd });
  const pages = (status === 0 ? readdirSync(join(cwd, "out"), { recursive: true }) : [])
    .filter((name) => name.endsWith(".html"))
    .map((name) => readFileSync(join(cwd, "out", name), "utf8"))
    .join("");
  return { status, stderr, shown: ["OWN", "PRIVATE"].filter((word) => pages.includes(word)) };
}

const neverCompiled = (path) => [
  { path, whole: true, functions: [{ name: "f", line: 1, endLine: 1, lines: [1] }] },
];

test.each([
  ["..", () => lcov("a.c", "../home/notes.c")],
  ["an absolute path", (top) => lcov("a.c", `${top}/home/notes.c`)],
  ["a link to a folder", () => lcov("a.c", "folder-link/notes.c")],
  ["a link to the file", () => lcov("a.c", "link.c")],
  ["a path into .git", () => lcov("a.c", ".git/HEAD")],
  ["the root that it claims", (top) => json(top, ["project/a.c", "home/notes.c"])],
  ["a root of /", (top) => json("/", [`${top}/project/a.c`, `${top}/home/notes.c`])],
  ["its list of uncompiled code", () => json(".", ["a.c"], neverCompiled("link.c"))],
])("a report cannot show an outside file by %s", (_, reportOf) => {
  const { stderr, shown } = pagesOf(reportOf);
  expect(shown).toEqual(["OWN"]);
  expect(stderr).toContain("outside the project");
});

test.each([
  ["lib/gcc/12/settings.env", false],
  ["lib/gcc/12/token", false],
  ["lib/gcc/12/include/stdarg.h", true],
  ["include/c++/12/vector", true],
])("in a toolchain's folders only code is shown: %s", (path, isShown) => {
  const toolchain = scratch({ [path]: "PRIVATE\n" });
  expect(pagesOf(() => lcov(join(toolchain, path))).shown).toEqual(isShown ? ["PRIVATE"] : []);
});

test("a report that concerns no project shows no text unless --root holds it", () => {
  const other = scratch({ "b.c": "PRIVATE\n", "b.txt": "PRIVATE\n" });
  const shown = (name, flags = []) =>
    pagesOf(() => lcov(join(other, name)), { marker: "Makefile", flags }).shown;
  expect([shown("b.c"), shown("b.txt"), shown("b.c", ["--root", "."])]).toEqual([[], [], []]);
  expect(shown("b.c", ["--root", other])).toEqual(["PRIVATE"]);
});

test("a project without a repository keeps outside files out too", () => {
  expect(pagesOf(() => lcov("a.c", "../home/notes.c"), { marker: "Makefile" }).shown).toEqual(["OWN"]);
});

test("a link under --root cannot show an outside file", () => {
  expect(pagesOf(() => lcov("a.c", "link.c"), { flags: ["--root", "."] }).shown).toEqual(["OWN"]);
});

test("a --root that holds the file lets it in", () => {
  const { shown } = pagesOf(() => lcov("project/a.c", "home/notes.c"), { flags: ["--root", ".."] });
  expect(shown).toEqual(["OWN", "PRIVATE"]);
});

test("a report of nothing but outside files passes no gate", () => {
  const { status, stderr } = pagesOf(() => lcov("../home/notes.c"), { flags: ["--fail-under-line", "50"] });
  expect([status, stderr]).toEqual([2, expect.stringContaining("outside the project")]);
});
