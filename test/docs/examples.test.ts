import { existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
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

test("the API page names every function and class that is exported", async () => {
  const names = Object.keys(await import("../../src/index.js"));
  expect(names.filter((name) => !read("docs/api.md").includes(`\`${name}`))).toEqual([]);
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

test.each(PAGES)("the links of %s lead somewhere", (page) => {
  const targets = [
    ...read(page)
      .replace(/^```.*?^```/gms, "")
      .matchAll(/\]\((?!https?:|#)([^)#]+)/g),
  ].map(([, target]) => target);
  expect(targets.filter((target) => !existsSync(join(PROJECT, dirname(page), target)))).toEqual([]);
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
