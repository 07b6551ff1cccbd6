import { lstatSync, readFileSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { diskPath } from "../../src/io/read.js";
import { writeWhole } from "../../src/io/write.js";
import { scratch } from "../support/cli.js";

test.each([
  ["UTF-8", "café.info"],
  ["Latin-1", "caf\udce9.info"],
])("a link with a name in %s is written through, and stays a link", (_, name) => {
  const folder = scratch({ "target.info": "old" });
  const link = `${folder}/${name}`;
  symlinkSync("target.info", diskPath(link));
  writeWhole(link, "new");
  expect(readFileSync(`${folder}/target.info`, "utf8")).toBe("new");
  expect(lstatSync(diskPath(link)).isSymbolicLink()).toBe(true);
});
