import { expect, test } from "vitest";
import { scratch, tsgcov } from "../support/cli.js";

test.each([
  ["a function", "pub fn half(n: u32) -> u32 { n / 2 }", 1],
  ["only declarations", "pub trait Half { fn half(&self) -> u32; }", 0],
])("a new Rust source with %s, which nothing compiled, is judged by its code", (_, line, status) => {
  const cwd = scratch({
    "src/lib.rs": "pub fn one() -> u32 { 1 }\n",
    "src/new.rs": `${line}\n`,
    "a.info": "SF:src/lib.rs\nDA:1,1\nend_of_record\n",
    "a.diff": `--- /dev/null\n+++ b/src/new.rs\n@@ -0,0 +1 @@\n+${line}\n`,
  });
  const args = "report a.info --root . --diff a.diff --fail-under-patch 50 -f text".split(" ");
  expect(tsgcov(args, { cwd }).status).toBe(status);
});
