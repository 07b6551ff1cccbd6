import { expect, test } from "vitest";
import { fileWith, rendered, reportOf, sampleReport } from "../support/sample-report.js";

test("has a row for each file, with shares from 0 to 1", async () => {
  expect((await rendered("csv", sampleReport("/p"))).split("\r\n")).toEqual([
    "filename,line_total,line_covered,line_percent,branch_total,branch_covered,branch_percent,function_total,function_covered,function_percent",
    '"a<b>&""c #1%.c",1,1,1.0,0,0,,1,1,1.0',
    "gone.c,2,1,0.5,0,0,,0,0,",
    "src/main.c,7,3,0.429,8,3,0.375,2,1,0.5",
    "src/util/max.hpp,2,2,1.0,2,2,1.0,1,1,1.0",
    "",
  ]);
});

test("a name can be neither a formula nor a second row", async () => {
  const text = await rendered("csv", reportOf("/p", [fileWith("=1+1\n.c", { 1: 0 })]));
  expect(text.split("\r\n")[1]).toBe("./=1+1?.c,1,0,0.0,0,0,,0,0,");
});
