import { utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { check } from "../../../src/inspect/check/check.js";
import { notesOf, sourceOf } from "../../build/support.js";
import { scratch } from "../../support/cli.js";

test("a fresh Ada build has no findings, though some of its sources are no files", () => {
  // GNAT gives its own functions a source with no name, and gnatmake deletes the binder's source.
  const top = scratch({
    "main.adb": sourceOf("main"),
    "main.gcno": notesOf({ "main.adb": "main", "": "main__finalizer" }),
    "b~main.gcno": notesOf({ "b~main.adb": "adainit" }),
  });
  const later = Date.now() / 1000 + 3600;
  utimesSync(top, later, later);
  expect(check([top]).findings).toEqual([]);
});
