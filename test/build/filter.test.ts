import { expect, test } from "vitest";
import { filterFor } from "../../src/build/filter.js";
import { scratch } from "../support/cli.js";
import { emptyFiles } from "./support.js";

const FILES = ["a.c", "gen/a[1].c", "src/a.c", "src/gen/b.c"];

async function keptOf(globs, root = "/src/p") {
  const filter = await filterFor(root, globs);
  return FILES.filter((path) => !filter(`${root}/${path}`));
}

test.each([
  ["gen", ["gen/a[1].c", "src/gen/b.c"]],
  ["/gen", ["gen/a[1].c"]],
  ["/gen/", ["gen/a[1].c"]],
  ["/*.c", ["a.c"]],
  ["/*/gen", ["src/gen/b.c"]],
  ["./a.c", ["a.c"]],
  ["gen/a[1].c", ["gen/a[1].c"]],
  ["/src/p/src/*.c", ["src/a.c"]],
  ["/src/*/gen", ["gen/a[1].c"]],
])("%s matches %j", async (glob, matched) => {
  expect(await keptOf({ include: [glob] })).toEqual(matched);
});

test("an anchored glob is the root's own folder, though the path to the root starts with the same name", async () => {
  const root = scratch();
  const top = root.split("/")[1];
  const project = scratch(emptyFiles(`${top}/a.c`));
  const filter = await filterFor(project, { exclude: [`/${top}`] });
  expect([filter(`${project}/${top}/a.c`), filter(`${project}/b.c`)]).toEqual([
    `matched by --exclude /${top}`,
    undefined,
  ]);
});

test("--foreign leaves files out, also those that --include names", async () => {
  expect(await keptOf({ include: ["src"], foreign: ["gen"] })).toEqual(["src/a.c"]);
});
