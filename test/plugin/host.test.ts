import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { emptyFile } from "../../src/coverage/model.js";
import { Plugins } from "../../src/plugin/host.js";
import { PROJECT, tsgcov } from "../support/cli.js";
import { exampleCopy } from "../support/example.js";
import { report } from "../support/report.js";

const example = (name) => join(PROJECT, "examples/plugins", name);
const withPlugin = (body, head = 'name: "p", apiVersion: 1') =>
  exampleCopy({ "p.mjs": `export default { ${head}, setup(host, args) { ${body} } };` });

test("the TODO example warns of a note in uncovered code, or fails the build", () => {
  const folder = exampleCopy();
  const message = expect.stringContaining("todo: src/main.c:18: /* TODO");
  expect(report(["--plugin", example("todo.js")], folder)).toMatchObject({ status: 0, messages: message });
  expect(report(["--plugin", example("todo.js"), "--plugin-arg", "todo.fail=true"], folder)).toMatchObject({
    status: 1,
    messages: message,
  });
});

test("the CSV example adds a format, also from the config", () => {
  const folder = exampleCopy({
    "tsgcov.toml": `plugin = [${JSON.stringify(example("csv.js"))}]\nformat = ["csv"]\ninclude = "stack.c"`,
  });
  expect(tsgcov(["report"], { cwd: folder }).status).toBe(0);
  expect(readFileSync(join(folder, "coverage/coverage.csv"), "utf8")).toBe(
    'file,covered,lines\n"src/stack.c",9,10\n',
  );
});

test("events come in order, with the plugin's own arguments", () => {
  const folder = withPlugin(`
    const seen = [args];
    host.on("comment", ({ file, line, column }) => seen.push([file, line, column]));
    host.on("file", ({ file }) => seen.push(file.path));
    host.on("finish", async ({ coverage }) => host.warn(JSON.stringify([...seen, coverage.files.length])));`);
  const { messages } = report(["--plugin", "p.mjs", "--plugin-arg", "p.a.b=c=d"], folder);
  expect(JSON.parse(messages.slice(messages.indexOf("[")))).toEqual([
    { "a.b": "c=d" },
    ["src/main.c", 1, 1],
    ["src/main.c", 18, 5],
    "src/main.c",
    "src/stack.c",
    2,
  ]);
});

test("comments are read in the encoding of --source-encoding", () => {
  const folder = withPlugin('host.on("comment", ({ text }) => host.warn(text));');
  appendFileSync(join(folder, "src/stack.c"), "// café\n", "latin1");
  expect(report(["--plugin", "p.mjs", "--source-encoding", "windows-1252"], folder).messages).toContain(
    "// café",
  );
});

test("a plugin excludes lines, branches, functions and files", () => {
  const folder = withPlugin(`host.on("file", (event) => {
    if (event.file.path.endsWith("main.c")) event.excludeFile();
    event.excludeLines(5, 6);
    event.excludeBranches(4);
    event.excludeFunction("pop");
  });`);
  expect(report(["--plugin", "./p.mjs"], folder).files).toEqual({
    "src/stack.c": { lines: { 3: 6, 4: 6, 7: 6 }, functions: { push: 6 }, branches: {} },
  });
});

test("a file that a plugin excludes is not listed as never compiled either", async () => {
  const plugins = new Plugins(expect.unreachable);
  const setup = (host) => host.on("file", (event) => event.file.path === "a.h" && event.excludeFile());
  await plugins.setUp([{ name: "p", apiVersion: 1, setup }], []);
  const functions = [{ name: "f", line: 1, endLine: 1, lines: [1] }];
  const uncompiled = ["a.h", "b.h"].map((path) => ({ path, whole: false, functions }));
  const coverage = await plugins.run({ root: "/p", files: ["a.h", "b.h"].map(emptyFile), uncompiled });
  expect(coverage.uncompiled).toEqual([uncompiled[1]]);
});

test.each([
  ['throw new Error("no")', undefined, [], "plugin p failed in setup: no"],
  [
    'host.on("comment", () => { throw new Error("no"); })',
    undefined,
    [],
    'plugin p failed in the "comment" event: no',
  ],
  [
    'host.on("finish", () => Promise.reject("no"))',
    undefined,
    [],
    'plugin p failed in the "finish" event: no',
  ],
  ['host.on("files", () => {})', undefined, [], 'Did you mean "file"?'],
  [
    'host.addFormat("x", { fileName: "x", render: () => 1 })',
    undefined,
    ["-f", "x"],
    'plugin p failed in the format "x"',
  ],
  ["", 'name: "p", apiVersion: 2', [], "has apiVersion 2"],
  ["", "apiVersion: 1", [], "must have a default export"],
  ["(", undefined, [], "p.mjs could not be loaded"],
  ["", undefined, ["--plugin-arg", "q.a=1"], "no plugin of that name"],
  ["", undefined, ["--plugin-arg", "p=1"], "NAME.KEY=VALUE"],
])("%j with %j and %j exits 2", (body, head, args, message) => {
  const { status, messages } = report(["--plugin", "p.mjs", ...args], withPlugin(body, head));
  expect(messages).toContain(message);
  expect(messages).not.toMatch(/\n\s+at /);
  expect(status).toBe(2);
});
