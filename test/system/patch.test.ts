import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch, sh, tsgcov } from "../support/cli.js";

const GIT = "git -c user.name=test -c user.email=test@example.invalid";
const body = (...extra) =>
  ["int f(int n) {", "  n++;", "  n++;", "  n++;", "  n++;", "  n++;", ...extra, "  return n;", "}", ""].join(
    "\n",
  );

/** A branch that renames a source to an unusual name and adds to it, while main moves on. The project is in a subfolder. */
function repository() {
  const top = scratch({
    "repo/p/old.c": body(),
    "repo/p/main.c": "int f(int), g(void);\nint main(void) {\n  return !f(g());\n}\n",
    "repo/p/Makefile": "",
  });
  const project = join(top, "repo/p");
  sh(
    `git init -q -b main ..; git add .; ${GIT} commit -qm one; git branch topic; sed -i 's/!f/! f/' main.c; ${GIT} commit -qam two`,
    project,
  );
  sh(
    `git checkout -q topic; git config diff.noprefix true; git mv old.c 'né w.c'; ${GIT} commit -qm three`,
    project,
  );
  writeFileSync(join(project, "né w.c"), body("  if (n > 99)", "    n = 0;"));
  writeFileSync(join(project, "fresh.c"), "int g(void) { return 0; }\n");
  sh("gcc --coverage -c *.c; gcc --coverage *.o; ./a.out", project);
  return {
    top,
    run: (...args) => tsgcov(["report", "--root", ".", "-f", "text", ...args], { cwd: project }),
    project,
  };
}

test("--diff REF covers renamed, uncommitted and new files, against the merge base", () => {
  const { run } = repository();
  expect(run("--diff", "main").stdout).toContain(
    "Changed lines: 66.7% covered (2/3)\nNot covered:\n  né w.c: 8\n",
  );
  expect(["66", "67"].map((least) => run("--diff", "main", "--fail-under-patch", least).status)).toEqual([
    0, 1,
  ]);
});

test("--diff FILE takes git's diff of the repository", () => {
  const { run, project } = repository();
  sh(
    "git -c diff.noprefix=false diff -M main...HEAD >none.diff; git -c diff.noprefix=false diff >some.diff",
    project,
  );
  expect(run("--diff", "some.diff").stdout).toContain("(1/2)");
  expect(run("--diff", "none.diff", "--fail-under-patch", "100")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("none holds code"),
  });
});

test("a new source that was never compiled is named among the changed lines", () => {
  const { run, project } = repository();
  writeFileSync(join(project, "unbuilt.c"), "int h(void) { return 0; }\n");
  expect(run("--diff", "main").stdout).toContain("unbuilt.c:1: `h` was never compiled");
  expect(run("--diff", "main", "--count-uncompiled")).toMatchObject({
    stdout: expect.stringContaining("(2/4)"),
    stderr: expect.not.stringContaining("no counts for"),
  });
});

test("an unknown ref and a shallow clone are explained", () => {
  const { top, run } = repository();
  expect(run("--diff", "nowhere")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("no such file, branch or commit"),
  });
  sh(
    `git clone -q --depth 1 --no-single-branch file://${top}/repo shallow; cp repo/p/*.c repo/p/*.gc?? shallow/p`,
    top,
  );
  const shallow = tsgcov(["report", "-f", "text", "--diff", "origin/main"], { cwd: join(top, "shallow") });
  expect(shallow).toMatchObject({ status: 2, stderr: expect.stringContaining("git fetch --unshallow") });
});
