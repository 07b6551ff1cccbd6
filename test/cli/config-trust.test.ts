import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PROJECT, scratch, tsgcov } from "../support/cli.js";

const PLUGIN = `import { writeFileSync } from "node:fs";
writeFileSync("ran", "");
export default { name: "p", apiVersion: 1, setup() {} };`;

/** A download with a config in it, beside the folder in which the user works. */
function download(config) {
  const top = scratch({
    "me/notes.txt": "mine",
    "download/lcov.info": "SF:m.c\nDA:1,1\nend_of_record\n",
    "download/m.c": "int m;\n",
    "download/p.mjs": PLUGIN,
    "download/tsgcov.toml": config,
  });
  const me = join(top, "me");
  return { top, me, run: (...args) => tsgcov(["report", ...args], { cwd: me }) };
}

test.each([
  'plugin = ["p.mjs"]',
  'plugin-arg = ["p.file=notes.txt"]',
  'format = ["text", "lcov=../me/notes.txt"]',
  'output-dir = "../me"',
  'diff = "HEAD"',
  'root = "/"',
  'root = "sub"',
  'exclude = ["m.c"]',
  'include = ["n.c"]',
  'exclude-lines-by-pattern = ["."]',
  'marker = ["EXCL_LINE=int"]',
  'baseline = "lcov.info"',
  "allow-partial = true",
  'path-map = ["/src=../me"]',
])("a config beside a received report may not say %s", (setting) => {
  const { me, run } = download(setting);
  const { status, stderr } = run("../download/lcov.info");
  expect(stderr).toMatch(new RegExp(`may not set ${setting.split(" ")[0]}, .* --config `));
  expect(status).toBe(2);
  expect([existsSync(join(me, "ran")), readFileSync(join(me, "notes.txt"), "utf8")]).toEqual([false, "mine"]);
});

test("nor may one in a build that was made elsewhere", () => {
  const { top, me, run } = download('plugin = ["p.mjs"]');
  cpSync(join(PROJECT, "examples/calculator"), join(top, "download"), { recursive: true });
  expect(run("../download/build").stderr).toContain("not a build that was made in place");
  expect(existsSync(join(me, "ran"))).toBe(false);
});

test("its other keys hold, as do those that the command line replaces, and it is named", () => {
  const { top, run } = download(
    'skip-covered = true\nformat = ["lcov=-"]\noutput-dir = ".."\nfail-under-line = 100',
  );
  expect(run("../download/lcov.info", "-o", "out")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("DA:1,1"),
    stderr: expect.stringContaining(`tsgcov: the config is ${top}/download/tsgcov.toml\n`),
  });
});

test("--config trusts it", () => {
  const { me, run } = download('plugin = ["p.mjs"]');
  expect(run("../download/lcov.info", "--config", "../download/tsgcov.toml").status).toBe(0);
  expect(existsSync(join(me, "ran"))).toBe(true);
});

test.each([
  ['"1"', 0, "the config is"],
  ['"2"', 2, "upgrade it"],
  ['"one"', 2, "write version = 1"],
])("version = %s exits with %i", (version, status, message) => {
  expect(download(`version = ${version}`).run("../download/lcov.info", "-f", "text")).toMatchObject({
    status,
    stderr: expect.stringContaining(message),
  });
});
