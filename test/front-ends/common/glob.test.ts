import { join } from "node:path";
import { expect, test } from "vitest";
import { expandGlob } from "../../../src/front-ends/common/files.js";
import { scratch } from "../../support/cli.js";

const FILES = ["a.info", "b.info", "!c.info", "run(1).info", "out (1)/d.info", "out[2]/e.info", "x/y/f.info"];
const folderOfFiles = () => scratch(Object.fromEntries(FILES.map((path) => [path, ""])));

test.each([
  ["?.info", ["a.info", "b.info"]],
  ["{a,b}.info", ["a.info", "b.info"]],
  ["[b-z].info", ["b.info"]],
  ["out*/*.info", ["out (1)/d.info", "out[2]/e.info"]],
  ["x/**/*.info", ["x/y/f.info"]],
  ["out (1)/*.info", ["out (1)/d.info"]],
  ["out[2]/*.info", ["out[2]/e.info"]],
  ["run(*).info", ["run(1).info"]],
  ["!*.info", ["!c.info"]],
])("%s stands for %j", async (glob, paths) => {
  const top = folderOfFiles();
  expect(await expandGlob(join(top, glob))).toEqual(paths.map((path) => join(top, path)));
});

test.each(["gone.info", "gone/*.info", "*.json"])("%s matches nothing, which is an error", async (glob) => {
  await expect(expandGlob(join(folderOfFiles(), glob))).rejects.toThrow(`${glob}: no such file`);
});
