import { existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { PROBLEM_KINDS } from "../../src/build/problem.js";
import { PROJECT, sh, tsgcov } from "../support/cli.js";
import { codeBlocks, PAGES } from "../support/docs.js";
import { exampleCopy } from "../support/example.js";

const read = (path) => readFileSync(join(PROJECT, path), "utf8");

test.each(codeBlocks("docs/api.md", "js"))(
  "the API example under $heading prints what it says",
  ({ code }) => {
    const folder = exampleCopy({ "example.mjs": code });
    mkdirSync(join(folder, "node_modules"));
    symlinkSync(PROJECT, join(folder, "node_modules/tsgcov"));
    const promised = [...code.matchAll(/^console\.log.*; \/\/ (.*)$/gm)].map(([, output]) => `${output}\n`);
    expect(promised.length).toBeGreaterThan(0);
    expect(sh(`"${process.execPath}" example.mjs`, folder, { FORCE_COLOR: undefined })).toBe(
      promised.join(""),
    );
  },
);

/** The names that a page never gives as code. */
const unnamedIn = (text, names) => names.filter((name) => !new RegExp(`\`${name}\\b`).test(text));

test("the API page names every export, and every kind of problem", () => {
  const exported = [...read("src/index.ts").matchAll(/^export (?:type )?\{(.*?)\}/gms)].flatMap(([, list]) =>
    list.replaceAll("type ", "").match(/\w+/g),
  );
  expect(exported).toEqual(expect.arrayContaining(["collect", "Outcome"]));
  expect(unnamedIn(read("docs/api.md"), [...exported, ...Object.keys(PROBLEM_KINDS)])).toEqual([]);
});

test.each([
  "report",
  "run",
  "tests",
  "upload",
  "shims",
  "check",
  "merge",
  "merge-stream",
  "rewrite",
  "overlap",
  "reset",
  "dump",
  "assemble",
  "graph",
  "loops",
])("the docs name every flag of %s", (command) => {
  const flags = tsgcov([command, "--help"]).stdout.match(/(?<=^ {2}(-\w, )?)--[a-z-]+/gm);
  const docs = PAGES.map(read).join("");
  expect(flags.filter((flag) => !new RegExp(`${flag}(?![a-z-])`).test(docs))).toEqual([]);
});

test("the table of formats has each that the help names, with the file that it writes", () => {
  const help = tsgcov(["report", "--help"]).stdout.replace(/\s+/g, " ");
  const names = /path\]> (.*?) or istanbul/.exec(help)[1].split(", ");
  const folder = exampleCopy();
  for (const name of names) {
    const [, file] = new RegExp(`^\\| \`${name}\` +\\| (?:\`(.*?)\`|Standard output)`, "m").exec(
      read("docs/report.md"),
    );
    const { stdout } = tsgcov(["report", "-f", name], { cwd: folder });
    expect(file ? existsSync(join(folder, "coverage", file)) : stdout !== "", name).toBe(true);
  }
});

test("the README leads to every page", () => {
  expect(PAGES.filter((page) => page !== "README.md" && !read("README.md").includes(`](${page})`))).toEqual(
    [],
  );
});

test("the plugin in the docs is the example that the tests run", () => {
  expect(codeBlocks("docs/plugins.md", "js")[0].code).toBe(read("examples/plugins/todo.js"));
});

test("the config in the docs is taken", () => {
  const folder = exampleCopy({ "tsgcov.toml": codeBlocks("docs/report.md", "toml")[0].code });
  expect(tsgcov(["report"], { cwd: folder })).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("cobertura"),
  });
});

const prose = (page) => read(page).replace(/^```.*?^```/gms, "");

/** The addresses that GitHub gives a page's headings. */
const anchorsOf = (page) =>
  prose(page)
    .match(/(?<=^#+ ).*/gm)
    .map((heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );

test.each(PAGES)("the links of %s lead somewhere", (page) => {
  const links = prose(page).match(/(?<=\]\(|src=")(?!https?:)[^)"]+/g) ?? [];
  const isDead = (link) => {
    const [path, anchor] = link.split("#");
    const target = path === "" ? page : join(dirname(page), path);
    return !existsSync(join(PROJECT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  };
  expect(links.filter(isDead)).toEqual([]);
});

test("each command's help has examples, and a mistyped command gets the nearest", () => {
  const commands = [...tsgcov(["--help"]).stdout.matchAll(/^ {2}([a-z][a-z-]*) {2,}/gm)].map(
    ([, name]) => name,
  );
  expect(commands).toContain("upload");
  for (const name of commands) expect(tsgcov([name, "--help"]).stdout, name).toMatch(/Examples:\n +tsgcov/);
  expect(tsgcov(["reprot"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Did you mean "report"?'),
  });
});
