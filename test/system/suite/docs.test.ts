import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { TSGCOV } from "../../support/cli.js";
import { codeBlocks } from "../../support/docs.js";
import { sharedProject } from "./support.js";

const project = sharedProject(
  {
    ".gitignore": "build\ncoverage\nshards\n",
    "main.c":
      "int one(void) {\n  return 0;\n}\nint main(int n, char **v) {\n  return n > 1 ? one() : 0;\n}\n",
    "CMakeLists.txt":
      "cmake_minimum_required(VERSION 3.16)\nproject(p C)\nenable_testing()\nadd_executable(app main.c)\nadd_test(none app)\nadd_test(one app x)\n",
  },
  "git update-ref refs/remotes/origin/main HEAD",
);
const run = (code) => project.sh(`tsgcov() { "${TSGCOV}" "$@"; }\n${code}`, { GITHUB_BASE_REF: "main" });

test("the daily loop works as written, and so does the CI job in a new build with the saved records", () => {
  expect(run(codeBlocks("docs/tests.md", "sh")[0].code)).toMatch(/^Total: lines 100.*\n(.*\n)*one\n/m);
  expect(run("cat coverage/pages/main-c-*.html")).toContain("only one");

  const [build, , , ...pullRequest] = codeBlocks("docs/tests.md", "yaml")[0].code.match(
    /(cmake -B|tsgcov (run|report)) .*/g,
  );
  project.replace("main.c", "  return 0", "  int zero = 0;\n  return zero");
  run(`tar -cf coverage/cache build/.tsgcov-tests; rm -r build; ${build}; tar -xf coverage/cache`);
  expect(run(pullRequest.join("\n"))).toMatch(/1\/1 Test #2: one/);
});

test("the tests of shards join through JSON, and a report has none once the records are gone", () => {
  run(`mkdir shards; cd shards; gcc --coverage ../main.c -o app
    tsgcov run --name first -- ./app; tsgcov report -f json=1.json; tsgcov reset .
    tsgcov run --name second -- ./app x; tsgcov report -f json=2.json; tsgcov reset .
    ./app; tsgcov report -f json=plain.json; tsgcov report 1.json 2.json -f json=joined.json`);
  const testsIn = (name) =>
    JSON.parse(readFileSync(join(project.folder, "shards", name), "utf8")).files[0].tests;
  const { names, groups } = testsIn("joined.json");
  expect([names, groups.map(({ tests }) => tests)]).toEqual([
    ["first", "second"],
    [[1], [0, 1]],
  ]);
  expect(testsIn("plain.json")).toBeUndefined();
});
