import { expect, test } from "vitest";
import { emptyFile } from "../../src/coverage/model.js";
import { matchImported } from "../../src/passes/imported.js";

test("a report's set that drops a call's two branches to fit the build's drops their names too", async () => {
  const named = (kind) => ({ kind, line: 1, column: 5, endLine: 1, endColumn: 8 });
  const outcomes = [named("true"), named("false")];
  const built = { line: 1, owner: "f", block: 0, counts: [1, 0], throws: [] };
  const reported = { ...built, owner: "", counts: [7, 0, 3, 4], throws: [1] };
  const branches = [{ ...reported, outcomes: [null, null, ...outcomes] }, built];
  const { files } = await matchImported({ root: "/", files: [{ ...emptyFile("a.cc"), branches }] }, {});
  expect(files[0].branches).toEqual([{ ...reported, counts: [3, 4], throws: [], outcomes }, built]);
});
