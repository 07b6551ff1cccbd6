import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { loadFormat } from "../../src/report/formats.js";
import { PROJECT, scratch } from "../support/cli.js";
import {
  fileWith,
  rendered,
  reportOf,
  SAMPLE_SOURCES,
  sampleReport,
  written,
} from "../support/sample-report.js";

const pagesIn = (folder) => readdirSync(folder, { recursive: true }).filter((path) => path.endsWith(".html"));

test("every reporter that istanbul ships is a format, and nothing else is loaded", async () => {
  for (const name of readdirSync(join(PROJECT, "node_modules/istanbul-reports/lib"))) {
    await expect(loadFormat(`istanbul:${name}`)).resolves.toBeDefined();
  }
  await expect(loadFormat("istanbul:clovr")).rejects.toThrow('Did you mean "clover"?');
  await expect(loadFormat("istanbul:node:fs")).rejects.toThrow('unknown istanbul reporter "node:fs"');
});

test.each([
  [
    "json-summary",
    /"total": {"lines":{"total":12,"covered":7,.*"functions":{"total":4,"covered":3,.*"branches":{"total":10,"covered":5,/,
  ],
  ["teamcity", /AbsLCovered' value='7'.*AbsLTotal' value='12'/s],
  ["text-summary", /Branches.*\( 5\/10 \)\nFunctions.*\( 3\/4 \)\nLines.*\( 7\/12 \)/],
  ["text", /main\.c .*\| 5,8-11/],
  ["text-lcov", /SF:src\/util\/max.hpp\nFN:1,_Z3maxIdET_S0_S0_\n/],
  ["json", /"name":"(double )?max<double>\(double, double\)"/],
])("%s has the model's figures", async (name, expected) => {
  expect(await rendered(`istanbul:${name}`, sampleReport("/p"))).toMatch(expected);
});

test.each(["html", "html-spa", "lcov"])(
  "%s keeps names and sources as text, and shows the given time",
  async (name) => {
    const root = scratch({ ...SAMPLE_SOURCES, "<img>/control.c": "\x01img\x02\n" });
    const report = sampleReport(root);
    report.coverage.files.push(fileWith("<img>/control.c"));
    const folder = dirname(await written(`istanbul:${name}`, report, scratch()));
    const pages = pagesIn(folder).map((path) => readFileSync(join(folder, path), "utf8"));
    expect(pages.length).toBeGreaterThan(5);
    for (const page of pages) {
      expect(page).not.toMatch(/<img|a<b>/);
      expect(page).toContain("2001-09-09T01:46:40");
    }
    const missing = pages.find((page) => page.includes("The source file was not found"));
    expect(missing).toContain("42x");
  },
);

test("no path writes outside the folder, or over another's page", async () => {
  const place = scratch();
  const files = ["../../../../up.c", "a.c", "b/../a.c", "index"].map((path) => fileWith(path));
  await written("istanbul:html", reportOf("/p/q", files), join(place, "w/x/y/z"));
  const pages = pagesIn(place);
  expect(pages.filter((path) => !path.startsWith("w/x/y/z/"))).toEqual([]);
  expect(pages.filter((path) => !path.endsWith("/index.html"))).toHaveLength(files.length);
});

test.each(["text", "text-lcov", "lcovonly"])("%s writes no control character of a name", async (name) => {
  const file = fileWith("\x1b[2J\x9b\n.c");
  file.functions = [{ name: "\x1b]0;title\x07", line: 1, endLine: 1, count: 1 }];
  const text = await rendered(`istanbul:${name}`, reportOf("/p", [file]));
  expect(text).toContain("?[2J??.c");
  expect(text.replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
});
