import { cpSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PROJECT, scratch, sh } from "../support/cli.js";

test("V8 takes the code that the build stored", () => {
  const rejected = `const { compile, STORED_CODE } = require('./bin/load.js');
    String(compile(fs.readFileSync(STORED_CODE)).cachedDataRejected)`;
  expect(sh(`"${process.execPath}" -p "${rejected}"`, PROJECT)).toBe("false\n");
});

test("without stored code it runs the same, and uses the compile cache of a Node that has one", async () => {
  const folder = scratch();
  for (const path of ["bin", "dist/bundle", "package.json"])
    cpSync(join(PROJECT, path), join(folder, path), { recursive: true });
  for (const name of readdirSync(join(folder, "dist/bundle")))
    if (name.endsWith(".cache")) rmSync(join(folder, "dist/bundle", name));
  const temporary = scratch();
  const report = (top) =>
    sh(`"${process.execPath}" "${top}/bin/tsgcov.js" report examples/calculator -f lcov=-`, PROJECT, {
      TMPDIR: temporary,
      NODE_COMPILE_CACHE: undefined,
    });
  expect(report(folder)).toBe(report(PROJECT));
  const hasCompileCache = "enableCompileCache" in (await import("node:module"));
  expect(readdirSync(temporary)).toEqual(hasCompileCache ? ["node-compile-cache"] : []);
});
