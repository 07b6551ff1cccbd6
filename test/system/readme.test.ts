import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch, sh, tsgcov } from "../support/cli.js";
import { codeBlocks } from "../support/docs.js";
import { git } from "./upload/server.js";

const scan = (check) =>
  `int scan(int n, int limit) {\n  if (limit == 0)\n    return 0;\n${check}  return n % limit;\n}\n`;
const tests = (calls) => `int scan(int, int);\nint main(void) { ${calls} return 0; }\n`;
const BUILD =
  "rm -rf build; mkdir build; cd build; gcc --coverage ../src/scan.c ../tests.c -o tests; ./tests";

test("the README's review is that of a change which adds an untested check and deletes a test", () => {
  const cwd = scratch({
    "src/scan.c": scan(""),
    "tests.c": tests("scan(7, 0); scan(7, 2);"),
    "tsgcov.toml": 'exclude = ["tests.c"]\n',
  });
  git("init -q && git add -A", cwd);
  git("commit -q -m first && git update-ref refs/remotes/origin/main HEAD", cwd);
  sh(BUILD, cwd);
  tsgcov(["report", "build/", "-f", "json=main.json"], { cwd });
  writeFileSync(join(cwd, "src/scan.c"), scan("  if (n < 0)\n    return -1;\n"));
  writeFileSync(join(cwd, "tests.c"), tests("scan(7, 2);"));
  sh(BUILD, cwd);

  const [command, ...shown] = codeBlocks("README.md", "console")[0].code.trimEnd().split("\n");
  const { status, stdout, stderr } = tsgcov(command.split(" ").slice(2), { cwd });
  const printed = (stdout + stderr).split("\n");
  expect(printed.filter((line) => line !== "" && shown.includes(line))).toEqual(
    shown.filter((line) => line !== "…"),
  );
  expect(status).toBe(1);
});
