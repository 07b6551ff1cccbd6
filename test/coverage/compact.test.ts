import { expect, test } from "vitest";
import { changed, compacted, Compactor } from "../../src/coverage/compact.js";
import { emptyFile } from "../../src/coverage/model.js";
import { packFiles, unpackFiles } from "../../src/coverage/packed.js";
import { totalsOf } from "../../src/coverage/totals.js";

const fileOf = (path, counts) => ({
  ...emptyFile(path),
  branches: [{ line: 3, owner: "f", block: 0, counts, throws: [] }],
});
const isPacked = (file) => Object.getOwnPropertyDescriptor(file, "branches").get !== undefined;

test("past the limit a file's branches are packed, read the same, and stay packed under another path", () => {
  const files = [fileOf("a.c", [1, null]), fileOf("b.c", [2 ** 28, 0]), fileOf("c.c", [2 ** 60, 126])];
  const kept = files.map(new Compactor(1).keep);
  expect(kept.map(isPacked)).toEqual([false, true, true]);
  expect(kept).toEqual(files);
  const moved = changed(kept[1], { path: "d.c" });
  expect([isPacked(moved), moved, kept[1].path]).toEqual([true, { ...files[1], path: "d.c" }, "b.c"]);
});

test("packed branches stay packed on their way to another thread, and keep their totals", () => {
  const file = fileOf("a.c", [3, 0, null]);
  const [arrived] = unpackFiles(structuredClone(packFiles([compacted(file)])));
  expect([isPacked(arrived), arrived]).toEqual([true, file]);
  expect(totalsOf([arrived]).branches).toEqual({ covered: 1, total: 3 });
  expect(isPacked(new Compactor().keep(arrived))).toBe(false);
});
