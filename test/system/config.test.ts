import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch, sh, tsgcov } from "../support/cli.js";

test.each([
  "gcc --coverage m.c -o build/m",
  "cd build; gcc --coverage -ffile-prefix-map=$PWD=/proc/self/cwd -c ../m.c",
  "cd build; clang --coverage -c ../m.c",
  "cd build; clang --coverage ../m.c",
])("a config above a build may redirect output until the two are moved: %s", (compile) => {
  const top = scratch({
    "p/m.c": "int main(void) { return 0; }\n",
    "p/tsgcov.toml": 'format = ["lcov=out.info"]',
    "p/build/a": "",
  });
  sh(compile, join(top, "p"));
  expect(tsgcov(["report", "p/build"], { cwd: top }).status).toBe(0);
  expect(existsSync(join(top, "p/out.info"))).toBe(true);
  sh("rm p/out.info; mv p q", top);
  expect(tsgcov(["report", "q/build"], { cwd: top })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--config"),
  });
  expect(existsSync(join(top, "q/out.info"))).toBe(false);
});
