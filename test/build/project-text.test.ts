import { readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readProjectText } from "../../src/build/project-text.js";
import { PROJECT, scratch, sh, tsgcov } from "../support/cli.js";

const lcov = (...paths) => paths.map((path) => `SF:${path}\nDA:1,1\nend_of_record\n`).join("");

test.each([
  ["a source that git has not been told of", "new.c", true],
  ["a generated source that git ignores", "build/parser.c", true],
  ["a grammar", "parser.y", true],
  ["a tracked file with an unknown suffix", "rules.peg", true],
  ["a file with an unknown suffix that is not tracked", "credentials", false],
  ["tracked settings", "deploy.yml", false],
  ["a tracked hidden file", ".npmrc", false],
  ["an ignored .env", ".env", false],
  ["git's own settings", ".git/config", false],
  ["those by a link that is named like a source", "link.c", false],
  ["a source outside, by a link", "outside/b.c", false],
  ["a source outside", "../other/b.c", false],
])("%s, %s: shown %s", (_, path, isShown) => {
  const names = [
    "new.c",
    "build/parser.c",
    "parser.y",
    "rules.peg",
    "credentials",
    "deploy.yml",
    ".npmrc",
    ".env",
  ];
  const top = scratch({
    ...Object.fromEntries(names.map((name) => [`project/${name}`, "text"])),
    "project/.gitignore": "build\n.env\n",
    "other/b.c": "text",
  });
  const root = join(top, "project");
  sh("git init -q && git add rules.peg deploy.yml .npmrc", root);
  symlinkSync(".git/config", join(root, "link.c"));
  symlinkSync("../other", join(root, "outside"));
  expect(String(readProjectText({ root }, path))).toBe(isShown ? "text" : "withheld");
});

/** Runs a command in a project beside a private folder, on a tracefile that lies above both. */
function wordsShown(args, named) {
  const top = scratch({ "home/b.c": "PRIVATE\n", "project/a.c": "OWN\n", "project/.env": "PRIVATE\n" });
  const cwd = join(top, "project");
  sh(`printf '${lcov(...named.map((path) => join(top, path)))}' > ../a.info`, cwd);
  const { status, stderr } = tsgcov(args.split(" "), { cwd });
  expect(status, stderr).toBe(0);
  const pages = readdirSync(join(cwd, "out"), { recursive: true })
    .filter((name) => name.endsWith(".html"))
    .map((name) => readFileSync(join(cwd, "out", name), "utf8"))
    .join("");
  return ["OWN", "PRIVATE"].filter((word) => new RegExp(`\\b${word}\\b`).test(pages));
}

test.each([
  "report ../a.info -f html=out",
  "report ../a.info -f html-single=out/all.html",
  "report ../a.info -f istanbul:html=out",
  "genhtml ../a.info -o out",
])("`%s` shows only the project's sources", (args) => {
  expect(wordsShown(args, ["project/a.c", "project/.env", "home/b.c"])).toEqual(["OWN"]);
  expect(wordsShown(args, ["home/b.c"])).toEqual([]);
});

test.each([
  "report ../a.info -f html=out --root ../home",
  "genhtml ../a.info -o out --source-directory ../home",
])("`%s` shows the sources in the folder that it names", (args) =>
  expect(wordsShown(args, ["home/b.c"])).toEqual(["PRIVATE"]),
);

test("gcov lists no file that is not source code", () => {
  const cwd = scratch({ "a.c": "int main(void) { return 0; }\n", id_rsa: "PRIVATE\n" });
  sh(`cp ${PROJECT}/examples/calculator/build/stack.gc* .`, cwd);
  const dump = tsgcov(["dump", "stack.gcno", "--json"], { cwd }).stdout;
  const listing = (name) => {
    writeFileSync(join(cwd, "notes.json"), dump.replaceAll(/"[^"]*stack\.c"/g, `"${name}"`));
    expect(tsgcov(["assemble", "notes.json", "-o", "stack.gcno"], { cwd }).status).toBe(0);
    return tsgcov(["gcov", "-t", "stack.gcno"], { cwd }).stdout;
  };
  expect(listing("a.c")).toContain("int main");
  expect(listing("id_rsa")).toMatch(/^(?!.*PRIVATE).*Source:id_rsa/s);
});
