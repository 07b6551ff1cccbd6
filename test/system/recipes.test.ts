import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch, sh, TSGCOV } from "../support/cli.js";
import { codeBlocks } from "../support/docs.js";
import { readLcov } from "../support/report.js";

/** A project for three build systems, whose two tests take one arm of the `if` each. */
const FILES = {
  "p/app.c": "int main(int n, char **v) {\n  if (n > 1)\n    return 0;\n  return 0;\n}\n",
  "p/CMakeLists.txt":
    "cmake_minimum_required(VERSION 3.16)\nproject(p C)\nenable_testing()\nadd_executable(app app.c)\nadd_test(one app)\nadd_test(two app x)\n",
  "p/meson.build":
    "project('p', 'c')\napp = executable('app', 'app.c')\ntest('one', app)\ntest('two', app, args: 'x')\n",
  "p/Makefile": "check: app\n\t$(RUN) ./app\n\t$(RUN) ./app x\n",
};

function project() {
  const top = scratch(FILES);
  mkdirSync(join(top, "bin"));
  symlinkSync(TSGCOV, join(top, "bin/tsgcov"));
  const folder = join(top, "p");
  return {
    folder,
    run: (code) =>
      sh(code, folder, {
        PATH: `${top}/bin:${process.env.PATH}`,
        GITHUB_BASE_REF: "",
        GITHUB_STEP_SUMMARY: "summary.md",
      }),
  };
}

const shellRecipes = codeBlocks("docs/recipes.md", "sh");

test.each(shellRecipes)("the recipe for $heading works as written", ({ code }) => {
  const { folder, run } = project();
  run(code);
  expect(readLcov(readFileSync(join(folder, "coverage/lcov.info"), "utf8"))).toEqual({
    "app.c": { lines: { 1: 2, 2: 2, 3: 1, 4: 1 }, functions: { main: 2 }, branches: { 2: [1, 1] } },
  });
});

test("the report steps of the CI services' recipes work as written", () => {
  const { folder, run } = project();
  run(shellRecipes[0].code);
  run(
    "git init -q; git -c user.name=test -c user.email=test@example.invalid commit -q --allow-empty -m one; git update-ref refs/remotes/origin/main HEAD",
  );
  const [github, gitlab] = codeBlocks("docs/recipes.md", "yaml").map(({ code }) => code);
  const steps = (yaml) => yaml.match(/(tsgcov report|cat) .*/g).join("\n");
  run(steps(github));
  expect(readFileSync(join(folder, "summary.md"), "utf8")).toContain("100.0%");
  expect(new RegExp(/coverage: '\/(.*)\/'/.exec(gitlab)[1], "m").exec(run(steps(gitlab)))[1]).toBe("100.0");
  expect(readFileSync(join(folder, / path: (.*)/.exec(gitlab)[1]), "utf8")).toContain("app.c");
});
