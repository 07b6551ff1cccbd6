import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { listedFileTest, walk } from "../../src/io/walk.js";
import { scratch } from "../support/cli.js";

test("a folder that has been listed is not read again, and serves a walk with other options", () => {
  const root = scratch({ "a.c": "", "lib/b.h": "", "other/c.h": "" });
  symlinkSync("a.c", join(root, "link.c"));
  const found = (options) => walk(root, options).map((path) => path.slice(root.length + 1));
  const listings = new Map();
  const skips = (folder) => folder.endsWith("/other");
  expect(found({ wanted: (name) => name === "a.c", followLinks: false, skips, listings })).toEqual(["a.c"]);
  for (const path of ["lib/late.h", "other/late.h"]) writeFileSync(join(root, path), "");
  expect(found({ wanted: () => true, followLinks: true, listings })).toEqual([
    "a.c",
    "lib/b.h",
    "link.c",
    "other/c.h",
    "other/late.h",
  ]);
});

test("a listing vouches only for plain files that no link leads to", () => {
  const root = scratch({ "top/a.c": "", "beside/b.c": "" });
  symlinkSync("a.c", join(root, "top/link.c"));
  symlinkSync("../beside", join(root, "top/linked"));
  const listings = new Map();
  walk(join(root, "top"), { wanted: () => true, followLinks: true, listings });
  const paths = ["top/a.c", "top/link.c", "top/linked/b.c", "top/absent.c", "top"];
  expect(paths.filter((path) => listedFileTest(listings)(join(root, path)))).toEqual(["top/a.c"]);
});
