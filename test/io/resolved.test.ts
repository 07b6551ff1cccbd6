import { symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { fileResolver } from "../../src/io/resolved.js";
import { scratch } from "../support/cli.js";

test("a file is resolved through links to it and to its folder, and nothing else is a file", () => {
  const top = scratch({ "real/inner/a.h": "", "real/b.h": "" });
  symlinkSync("real/inner", `${top}/folder`);
  symlinkSync("real/b.h", `${top}/file.h`);
  symlinkSync("gone", `${top}/broken.h`);
  const resolved = fileResolver();
  const [a, b] = [`${top}/real/inner/a.h`, `${top}/real/b.h`];
  expect(["folder/a.h", "file.h", "folder/../b.h"].map((path) => resolved(`${top}/${path}`))).toEqual([
    a,
    b,
    b,
  ]);
  for (const path of ["broken.h", "folder", "real", "gone/a.h", "file.h/a.h"])
    expect(resolved(`${top}/${path}`)).toBeUndefined();
});
