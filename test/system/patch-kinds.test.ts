import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch, sh, tsgcov } from "../support/cli.js";

const GIT = "git -c user.name=test -c user.email=test@example.invalid -c protocol.file.allow=always";
const COMMIT = `git add -A 2>&1; ${GIT} commit -qm next`;
const BEFORE = "int f(int n) {\n  n++;\n  return n;\n}\n";
/** Lines 3 and 4 are new, and line 4 never runs. */
const AFTER = "int f(int n) {\n  n++;\n  if (n > 99)\n    n = 0;\n  return n;\n}\n";
const tracefile = (path) => `SF:${path}\nDA:1,1\nDA:2,1\nDA:3,1\nDA:4,0\nDA:5,1\nend_of_record\n`;

/** A repository in which `path` has changed since HEAD. */
function changed(path, { before = BEFORE, after = AFTER, setUp = "true" } = {}) {
  const top = scratch({ [path]: before, "lcov.info": tracefile(path) });
  sh(`git init -q -b main; ${setUp}; ${COMMIT}`, top);
  writeFileSync(join(top, path), after);
  return top;
}

function gate(cwd, diff, options = {}) {
  const args = ["report", "lcov.info", "-r", ".", "-f", "text", "--diff", diff, "--fail-under-patch", "90"];
  return tsgcov(args, { cwd, ...options });
}

function expectExact({ status, stdout, stderr }) {
  expect(stdout).toMatch(/Changed lines: 50.0% covered \(1\/2\)\nNot covered:\n.*: 4\n/);
  expect(stderr).not.toContain("warning");
  expect(status).toBe(1);
}

function expectWhole({ stdout, stderr }, cause) {
  expect(stdout).toContain("Changed lines: 80.0% covered (4/5)");
  expect(stderr).toMatch(new RegExp(`warning: .*${cause}.*All of its lines count as changed`));
}

const converted = (convert) => ({ before: convert(BEFORE), after: convert(AFTER) });

test.each([
  ["CR", (text) => text.replaceAll("\n", "\r")],
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["one CR among LFs", (text) => text.replace("\n", "\r")],
])("lines are numbered as the compiler does in a source with %s", (_, convert) => {
  const top = changed("f.c", converted(convert));
  expectExact(gate(top, "HEAD"));
  expectExact(gate(top, "-", { input: sh("git diff", top) }));
});

test.each([
  ["a NUL", converted((text) => text.replace("{", "{ /* \0 */"))],
  ["UTF-16", converted((text) => Buffer.from(`\ufeff${text.replace("{", "{ // 上")}`, "utf16le"))],
  ["an attribute", { setUp: "echo '*.c -diff' >.gitattributes" }],
])("a source that git takes for binary is compared as text: %s", (_, options) => {
  const top = changed("f.c", options);
  expectExact(gate(top, "HEAD"));
  expectWhole(gate(top, "-", { input: sh("git diff", top) }), "binary");
});

test.each(["--assume-unchanged", "--skip-worktree"])("the edits of a source marked %s count", (mark) => {
  const top = changed("f.c");
  sh(`git update-index ${mark} f.c`, top);
  expectExact(gate(top, "HEAD"));
});

test("a source of which git stores only a digest, as with LFS, is all new", () => {
  const top = changed("f.c", {
    setUp: "echo '*.c filter=sum' >.gitattributes; git config filter.sum.clean cksum",
  });
  expect(gate(top, "HEAD")).toMatchObject({ status: 1, stdout: expect.stringContaining("(4/5)") });
});

test("a diff in colour is read", () => {
  const top = changed("f.c");
  expectExact(gate(top, "-", { input: sh("git diff --color=always", top) }));
});

test("a range is refused with the ref to give instead", () => {
  const { status, stderr } = gate(changed("f.c"), "main...HEAD");
  expect([status, stderr]).toEqual([2, expect.stringContaining("as --diff main:")]);
});

test("changes in a submodule of a submodule count, committed or not", () => {
  const nest = `(cd a/b; git init -q; ${COMMIT}); (cd a; git init -q; ${COMMIT}); git config diff.ignoreSubmodules all`;
  const top = changed("a/b/f.c", { setUp: nest });
  expectExact(gate(top, "HEAD", { env: { GIT_INDEX_FILE: join(top, ".git/index") } }));
  sh(`(cd a/b; ${COMMIT}); (cd a; ${COMMIT}); git config --unset diff.ignoreSubmodules; ${COMMIT}`, top);
  expectExact(gate(top, "HEAD~"));
  expectExact(gate(top, "-", { input: sh("git diff --submodule=diff HEAD~", top) }));
  expectWhole(gate(top, "-", { input: sh("git diff HEAD~", top) }), "submodule");
  sh(`cd a/b; rm -rf .git; git init -q; ${COMMIT}`, top);
  expectWhole(gate(top, "HEAD~"), "fetch its history");
});

test("all of an untracked repository is new", () => {
  const top = scratch({ "lcov.info": tracefile("lib/f.c"), "lib/f.c": AFTER });
  sh(`git init -q; git add lcov.info; ${GIT} commit -qm one; cd lib; git init -q; ${COMMIT}`, top);
  expect(gate(top, "HEAD").stdout).toContain("(4/5)");
});

test.each([
  String.raw`b\new\f.c`,
  String.raw`"b/new\\f.c"`,
  String.raw`C:\work\copy\New\F.c`,
  "/ci/job/new/f.c",
])("a diff's path may be written %s", (path) => {
  const top = scratch({ "lcov.info": tracefile("new/f.c"), "new/f.c": AFTER });
  const input = `--- old\r\n+++ ${path}\r\n@@ -2,0 +3,2 @@\r\n+  if (n > 99)\r\n+    n = 0;\r\n`;
  expectExact(gate(top, "-", { input }));
});

test("a name that is both a branch and a file means the file only if that holds a diff", () => {
  const top = changed("f.c");
  for (const content of ["\x7fELF\x02\x01\x01\0\0\0\nIndex: x\n", "#!/bin/sh\n", ""]) {
    writeFileSync(join(top, "main"), content);
    expectExact(gate(top, "main"));
  }
  writeFileSync(join(top, "tsgcov.toml"), 'diff = "main"');
  expect(tsgcov(["report", "lcov.info", "-f", "text"], { cwd: top }).stdout).toContain("(1/2)");
  writeFileSync(join(top, "main"), "--- a/f.c\n+++ b/f.c\n@@ -3,0 +4 @@\n+    n = 0;\n");
  expect(gate(top, "main").stdout).toContain("(0/1)");
});

/** A gate that any figure meets, so that only a doubt can fail it. */
function expectUnjudged(top, diff, input, cause) {
  const args = ["report", "lcov.info", "-r", ".", "-f", "text", "--diff", diff];
  expect(tsgcov([...args, "--fail-under-patch", "0.1"], { cwd: top, input })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(new RegExp(`failed: patch coverage cannot be judged: .*${cause}`)),
  });
}

test("a diff that is not of the sources fails the gate, and without a gate is warned of", () => {
  const top = changed("src/f.c");
  const patch = sh("git diff", top);
  expectWhole(gate(top, "-", { input: "Only in new: src\n" }), "diff -N");
  expectUnjudged(top, "-", patch + patch, "more than once");
  expectUnjudged(top, "-", patch.replaceAll("src/", "lib/"), "under another path");
  writeFileSync(join(top, "src/f.c"), AFTER.replace("return n", "return -n"));
  expectUnjudged(top, "-", patch, "may lack later changes");
  writeFileSync(join(top, "src/f.c"), `// Added since the diff was made.\n${AFTER}`);
  expectUnjudged(top, "-", patch, "not at their places in");
  expect(
    tsgcov(["report", "lcov.info", "-f", "text", "--diff", "-"], { cwd: top, input: patch }),
  ).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("warning: the diff's new lines are not at their places"),
  });
});

test("an empty diff file, which a failed command leaves too, passes only on request, and an empty change by its ref", () => {
  const top = changed("f.c", { after: BEFORE });
  // The last is what PowerShell's `>` writes.
  for (const input of ["", " \r\n", Buffer.of(0xff, 0xfe)])
    expectUnjudged(top, "-", input, "the diff is empty");
  expect(gate(top, "HEAD").status).toBe(0);
  writeFileSync(join(top, "tsgcov.toml"), "allow-empty-diff = true");
  expect(gate(top, "-", { input: "" }).status).toBe(0);
});

test("a series of patches counts as the one change that they make, through a rename", () => {
  const top = changed("old.c", { after: BEFORE.replace("  return", "    n = 0;\n  return") });
  sh(`${COMMIT}; git mv old.c f.c; ${COMMIT}`, top);
  writeFileSync(join(top, "f.c"), AFTER);
  sh(COMMIT, top);
  writeFileSync(join(top, "lcov.info"), tracefile("f.c"));
  expectExact(gate(top, "-", { input: sh("git format-patch -M --stdout HEAD~3", top) }));
  expectUnjudged(top, "-", sh("git log -p -M HEAD~3..", top), "");
});

test.each([
  ["diff.mnemonicPrefix=true", "HEAD"],
  ["diff.noprefix=true", "HEAD"],
  ["core.quotePath=false", "--src-prefix=old/ --dst-prefix=new/ HEAD"],
  ["diff.renames=copies", "--find-copies-harder HEAD"],
])("all of a new file counts in a diff made with %s", (setting, args) => {
  const top = changed("src/f.c", { before: AFTER });
  writeFileSync(join(top, "src/größe.c"), AFTER);
  writeFileSync(join(top, "src/f.c"), Buffer.from(`${AFTER}// caf\xe9\n`, "latin1"));
  writeFileSync(join(top, "lcov.info"), tracefile("src/f.c") + tracefile("src/größe.c"));
  sh(`git add src; git -c ${setting} diff ${args} >change.diff`, top);
  expect(gate(top, "change.diff")).toMatchObject({ status: 1, stdout: expect.stringContaining("(4/5)") });
});

test("GIT_DIR alone, as a hook has it, does not make a subfolder the top of the repository", () => {
  const top = changed("lib/f.c");
  writeFileSync(join(top, "lib/lcov.info"), tracefile("f.c"));
  expectExact(gate(join(top, "lib"), "HEAD", { env: { GIT_DIR: join(top, ".git") } }));
});

test("a tracefile from before its functions moved fails the gate", () => {
  const top = changed("f.c", { after: `int g(void) {\n  return 1;\n}\n${BEFORE}` });
  writeFileSync(join(top, "lcov.info"), "SF:f.c\nFN:1,f\nFNDA:1,f\nDA:1,1\nDA:2,1\nDA:3,1\nend_of_record\n");
  expectUnjudged(top, "HEAD", undefined, "older than the text");
});

test("a checkout that git refuses for its owner is explained", () => {
  const env = { GIT_TEST_ASSUME_DIFFERENT_OWNER: "1", GIT_CONFIG_GLOBAL: "none", GIT_CONFIG_NOSYSTEM: "1" };
  const top = changed("f.c");
  expect(gate(top, "HEAD", { env })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`git config --global --add safe.directory ${top}`),
  });
});

test("a tag that has the base branch's name fails the gate", () => {
  const top = changed("f.c");
  sh(`git checkout -qb topic; ${COMMIT}; git tag main; git config core.warnAmbiguousRefs false`, top);
  expectUnjudged(top, "main", undefined, "several refs have this name");
  expectExact(gate(top, "refs/heads/main"));
});

test("a reversed diff fails the gate, though it only removes lines", () => {
  const top = changed("f.c");
  const warning = /cannot be judged: .*removes are still in \S+f\.c, so it may be reversed/;
  writeFileSync(join(top, "f.c.orig"), BEFORE);
  for (const command of ["git diff -R", "diff -u f.c f.c.orig", "git diff --no-index f.c /dev/null"])
    expect(gate(top, "-", { input: sh(`${command} || true`, top) }).stderr).toMatch(warning);
  const removal = changed("f.c", { before: AFTER, after: BEFORE });
  expect(gate(removal, "-", { input: sh("git diff", removal) }).stderr).toBe("");
});

test.each(["-y", "-y -W 80", "-y --expand-tabs"])(
  "the output of diff %s after a diff is refused",
  (flags) => {
    const top = changed("f.c");
    writeFileSync(join(top, "old"), BEFORE);
    const input = `--- a/README\n+++ b/README\n@@ -0,0 +1 @@\n+text\n${sh(`diff ${flags} old f.c || true`, top)}`;
    expect(gate(top, "-", { input })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("line 7: not a unified diff, but a diff in two columns"),
    });
  },
);

test("changed code that the inputs lack fails the gate, and a header that only declares does not", () => {
  const top = changed("f.c");
  writeFileSync(join(top, "new.c"), BEFORE);
  writeFileSync(join(top, "inline.h"), `static inline ${BEFORE}`);
  writeFileSync(join(top, "plain.h"), "int f(int n);\n");
  sh("git add -N .", top);
  for (const { stdout, stderr } of [gate(top, "HEAD"), gate(top, "-", { input: sh("git diff", top) })]) {
    expect(stdout).toContain("(1/2)");
    expect(stderr).toMatch(/cannot be judged: the report has no counts for .* inline\.h:1, new\.c:1\. /);
  }
});

test("changed code that is left out is named only where nothing else is judged", () => {
  const top = changed("f.c");
  writeFileSync(join(top, "tsgcov.toml"), 'exclude = ["check.c"]');
  writeFileSync(join(top, "check.c"), BEFORE);
  expectExact(gate(top, "HEAD"));
  const marked = AFTER.replace("99)", "99) // LCOV_EXCL_LINE").replace("0;", "0; // LCOV_EXCL_LINE");
  writeFileSync(join(top, "f.c"), marked);
  expect(gate(top, "HEAD")).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("leaves out the changed code: check.c, f.c\n"),
  });
});

test("a project that git ignores fails the gate, and a generated source is named where nothing else is judged", () => {
  const top = changed("made/deep/f.c", { setUp: "echo made >.gitignore; echo 'int g;' >g.c" });
  expectUnjudged(top, "HEAD", undefined, "git ignores the sources");
  sh("echo 'SF:g.c\nDA:1,1\nend_of_record' >>lcov.info", top);
  expect(gate(top, "HEAD")).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/git ignores some sources.*: made\/deep\/f\.c\n/),
  });
});
