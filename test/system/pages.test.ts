/** The pages, in a real browser. */
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import axe from "axe-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { scratch, sh } from "../support/cli.js";
import { namedReport, namedSet, spanOf } from "../support/named-report.js";
import {
  fileWith,
  functionWith,
  ODD_CODE,
  ODD_NAME,
  rendered,
  reportOf,
  SAMPLE_SOURCES,
  sampleReport,
  written,
} from "../support/sample-report.js";

const NARROW = { width: 390, height: 700 };
const PATIENCE = { timeout: 20_000 };

let browser;
/** Tests that need no settings of their own share a tab, as opening one takes longer than most of them. */
let sharedPage;
beforeAll(async () => {
  browser = await launchBrowser();
  sharedPage = await browser.newPage();
});
afterAll(() => browser?.close());

function writeSample() {
  const root = scratch(SAMPLE_SOURCES);
  const changes = new Map([["src/main.c", [5, 6]]]);
  const baseline = { root, files: [fileWith("gone.c"), fileWith("src/main.c", { 1: 0 })] };
  return written("html", sampleReport(root, { changes, baseline }), scratch());
}

/** A page that fails its test on any script error, blocked style or failed request. */
async function open(url = undefined, options = undefined) {
  const page = options ? await browser.newPage(options) : sharedPage;
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("requestfailed", (request) => request.resourceType() === "script" || problems.push(request.url()));
  page.on("console", (message) => /inline style/.test(message.text()) && problems.push(message.text()));
  onTestFinished(async () => {
    await (options ? page.close() : page.removeAllListeners());
    expect(problems).toEqual([]);
  });
  await page.goto(url ?? pathToFileURL(await writeSample()).href);
  return page;
}

async function follow(page, ...names) {
  for (const name of names) {
    await page.getByRole("link", { name, exact: true }).first().click();
    await page.waitForLoadState();
  }
}

const listed = (page) => page.locator("table:first-of-type tbody th > a").allTextContents();
const allTexts = async (page, selector) =>
  (await page.locator(selector).allInnerTexts()).map((text) => text.replace(/\s+/g, " ").trim());
const textOf = async (page, selector) => (await page.innerText(selector)).replace(/\s+/g, " ").trim();
const styleOf = (page, selector, property, pseudo = null) =>
  page.$eval(selector, (node, [name, part]) => getComputedStyle(node, part)[name], [property, pseudo]);

/** Gives the line that is marked afterwards. */
async function press(page, key) {
  await page.keyboard.press(key);
  return page.evaluate(() => location.hash);
}

test("leads from the totals down to a source, and back up", async () => {
  const page = await open();
  expect(await page.locator(".cards small").allTextContents()).toEqual([
    "7 / 12",
    "3 / 4",
    "5 / 10",
    "1 / 4",
    "2 / 4",
  ]);
  // From 1 of 2 lines in the baseline to 7 of 12, and in src from none to 5 of 9.
  expect(await textOf(page, ".cards dd")).toBe("58.3% +8.3 7 / 12");
  expect(await textOf(page, "tbody tr")).toMatch(/^src\/ 5 \/ 9 55.6% \+55.6 4 2 \/ 3 66.7% /);
  expect(await listed(page)).toEqual(["src/", ODD_NAME, "gone.c"]);
  await follow(page, "src/", "util/", "max.hpp");
  expect(await textOf(page, "h1")).toBe("max.hpp");
  await page.keyboard.press("u");
  await page.waitForURL(/util-/);
  await follow(page, "src");
  expect(await listed(page)).toEqual(["util/", "main.c"]);
});

test("sorts by any column, both ways, with empty cells last", async () => {
  const page = await open();
  await follow(page, "All files");
  const sortedBy = async (name) => {
    await page.getByRole("button", { name, exact: true }).press("Enter");
    return listed(page);
  };
  const [main, max] = ["src/main.c", "src/util/max.hpp"];
  expect(await sortedBy("Lines")).toEqual([main, "gone.c", ODD_NAME, max]);
  expect(await sortedBy("Missed")).toEqual([main, "gone.c", ODD_NAME, max]);
  expect(await sortedBy("Branches")).toEqual([main, max, ODD_NAME, "gone.c"]);
  expect(await sortedBy("Branches")).toEqual([max, main, ODD_NAME, "gone.c"]);
  expect(await sortedBy("Name")).toEqual([ODD_NAME, "gone.c", main, max]);
  expect(await sortedBy("Name")).toEqual([max, main, "gone.c", ODD_NAME]);
});

test("filters by name, and finds files at any depth below the folder", async () => {
  const page = await open();
  await page.keyboard.type("/Ma");
  await expect.poll(() => listed(page), PATIENCE).toEqual(["src/main.c", "src/util/max.hpp"]);
  expect(await textOf(page, "#found")).toBe("3 found");
  await page.fill("#search", "");
  await expect.poll(() => listed(page), PATIENCE).toEqual(["src/", ODD_NAME, "gone.c"]);
  await page.fill("#search", "hpp util");
  await page.keyboard.press("Enter");
  await page.waitForURL(/max-hpp/);

  await follow(page, "src");
  await page.fill("#search", ".");
  await expect.poll(() => listed(page), PATIENCE).toEqual(["main.c", "util/max.hpp"]);
  await follow(page, "util/max.hpp");
  expect(await textOf(page, "h1")).toBe("max.hpp");
});

test("shows each line's count, state, branches and conditions", async () => {
  const page = await open();
  await follow(page, "src/", "main.c");
  expect(await textOf(page, "#L3")).toBe("3 5,000 int sign(int n, int strict) { 2/4 paths");
  expect(await page.locator("#L4 .branches > *").allTextContents()).toEqual(["0", "5,000", "–", "–"]);
  expect(await page.locator("#L4 .gaps div").allTextContents()).toEqual([
    "3 of 4 branches were never taken",
    "condition 1 of 2 lacks its true case",
    "condition 2 of 2 lacks its true and false cases",
  ]);
  const signs = await Promise.all(
    [3, 4, 5, 13].map((line) => styleOf(page, `#L${line} > b`, "content", "::before")),
  );
  expect(signs).toEqual(['"✓" / "hit"', '"◐" / "partly hit"', '"✗" / "missed"', '"⊘" / "excluded"']);
  expect(await styleOf(page, "#L3 > b", "backgroundColor")).not.toBe(
    await styleOf(page, "#L5 > b", "backgroundColor"),
  );
  await follow(page, "11");
  expect(page.url()).toMatch(/#L11$/);
});

async function openNamed() {
  const report = namedReport({ changes: new Map([["scan.c", [2]]]) });
  return open(pathToFileURL(await written("html", report, scratch())).href);
}

test("marks a missed condition or label in its line, and says it in words", async () => {
  const page = await openNamed();
  await follow(page, "scan.c");
  expect(await page.locator("#L2 code mark").allTextContents()).toEqual(["n < 0"]);
  expect(await page.locator("#L5 code mark").allTextContents()).toEqual(["case EOF:"]);
  expect(await page.locator(".gaps").allTextContents()).toEqual([
    "n < 0 was never true",
    "case EOF was never taken",
  ]);
  await page.click("#L2 summary");
  expect(await textOf(page, "#L2 details")).toBe("3/4 branches c > 0 true 7 false 2 n < 0 true 0 false 7");
  // Only changed lines are judged there.
  await follow(page, "Changes");
  expect(await page.locator("code mark").allTextContents()).toEqual(["n < 0"]);
});

test("names and marks the code that was never compiled", async () => {
  const page = await openNamed();
  expect(await page.locator("tbody th small").allTextContents()).toEqual([
    "never compiled",
    "1 function never compiled",
  ]);
  await follow(page, "scan.c");
  expect(await page.locator(".source .uncompiled > a").allTextContents()).toEqual(["11", "12"]);
  await follow(page, "Overview", "port.c");
  expect(await textOf(page, ".notice")).toContain("never compiled");
});

test("shows which tests ran a line, and what only one test covers", async () => {
  const page = await openNamed();
  await follow(page, "Tests");
  expect(await textOf(page, "#found")).toBe("7 tests, 1 with lines that no other runs");
  expect(await textOf(page, "tbody tr")).toBe("<b>odd where it runs alone 1 4 2");
  await page.getByText("where it runs alone").click();
  await follow(page, "8");
  expect(await textOf(page, ":target button")).toBe("only <b>odd");
  await page.locator("#L1").getByText("7 tests").click();
  await expect
    .poll(() => page.locator(":popover-open li").allTextContents(), PATIENCE)
    .toEqual(["<b>odd", "t1", "t2", "t3", "t4", "t5", "t6"]);
});

test.each([true, false])("one file holds all pages, with scripts %s", async (javaScriptEnabled) => {
  const report = sampleReport(scratch(SAMPLE_SOURCES));
  const folder = scratch({ "all.html": await rendered("html-single", report) });
  const page = await open(pathToFileURL(join(folder, "all.html")).href, { javaScriptEnabled });
  const heading = () => expect.poll(() => page.locator("h1:visible").allTextContents(), PATIENCE);
  await follow(page, ODD_NAME);
  await heading().toEqual([ODD_NAME]);
  expect(await textOf(page, ".source:visible code")).toBe(ODD_CODE);
  await follow(page, "All files", "src/main.c", "11");
  await heading().toEqual(["main.c"]);
  expect(await textOf(page, ":target code")).toBe("second();");
  await page.goBack();
  await page.goBack();
  await heading().toEqual(["All files"]);
  if (!javaScriptEnabled) return;
  await follow(page, "Overview");
  await heading().not.toEqual(["All files"]);
  await page.fill("#search", "hpp");
  await follow(page, "src/util/max.hpp");
  await heading().toEqual(["max.hpp"]);
});

test.each(["genhtml -q a.info -o out", "mkdir out && gcovr --html-details out/index.html"])(
  "the top page of `%s` is replaced",
  async (command) => {
    const cwd = scratch({ "a.c": "int main(void) { return 0; }\n" });
    sh(`gcc --coverage a.c && printf "SF:$PWD/a.c\\nDA:1,1\\nend_of_record\\n" >a.info && ${command}`, cwd);
    const top = await written("html", reportOf("/p", []), join(cwd, "out"));
    expect(readFileSync(top, "utf8")).toContain("0 files");
  },
);

test("copies the source without numbers, counts or notes", async () => {
  const page = await open();
  await follow(page, "src/", "main.c");
  const selected = await page.$eval(".source", (source) => {
    getSelection().selectAllChildren(source);
    return getSelection().toString();
  });
  expect(selected.trim()).toBe(SAMPLE_SOURCES["src/main.c"].trim());
});

test("keys step through the misses, and wrap around", async () => {
  const page = await open();
  await follow(page, "src/", "main.c");
  const visited = [];
  for (const key of ["n", "n", "j", "n", "p", "k", "Shift+N", "Shift+N", "h"])
    visited.push(await press(page, key));
  expect(visited).toEqual(["#L4", "#L5", "#L8", "#L4", "#L8", "#L5", "#L8", "#L5", "#L3"]);
});

test("in a page of 20,000 lines, keys go on from where the reader has scrolled to", async () => {
  const root = scratch({ "long.c": "step();\n".repeat(20_000) });
  const file = fileWith("long.c", { 10: 0, 11: 1, 9000: 0, 9001: 1, 19_000: 0 });
  const page = await open(pathToFileURL(await written("html", reportOf(root, [file]), scratch())).href);
  await follow(page, "long.c");
  expect(await press(page, "n")).toBe("#L10");
  await page.$eval("#L12000", (row) => row.scrollIntoView());
  expect(await press(page, "n")).toBe("#L19000");
  const { y } = await page.locator("#L19000").boundingBox();
  expect(y).toBeGreaterThan(100);
  expect(y).toBeLessThan(page.viewportSize().height);
});

test("lists a template once, with its instances demangled under it", async () => {
  const page = await open();
  await follow(page, "src/", "util/", "max.hpp");
  await press(page, "f");
  await page.getByText("2 instances, 1 called").click();
  expect(await listed(page)).toEqual(["max<…>(…, …)"]);
  expect(await textOf(page, ".functions ul")).toBe(
    "double max<double>(double, double) 0 int max<int>(int, int) 3",
  );
});

test("shows the changed lines with their own figures", async () => {
  const page = await open();
  await follow(page, "Changes");
  expect(await textOf(page, ".cards dd")).toBe("50.0% 1 / 2");
  expect((await page.locator(".source a").allTextContents()).join()).toBe("2,3,4,5,6,7,8,9");
  expect([await press(page, "n"), await press(page, "n")]).toEqual(["#F0L5", "#F0L5"]);
  await page.click("#F0L6 > a");
  await page.waitForURL(/main-c.*#L6$/);
  expect(await page.locator(".changed > a").allTextContents()).toEqual(["5", "6"]);
});

const openReport = async (report, options = undefined) =>
  open(pathToFileURL(await written("html", report, scratch())).href, options);

/** The report as a folder or as one file. */
async function openAs(format, report, options = undefined) {
  if (format === "html") return openReport(report, options);
  const folder = scratch({ "all.html": await rendered(format, report) });
  return open(pathToFileURL(join(folder, "all.html")).href, options);
}

/** scan.c, which was called old.c, has lost line 3 and one outcome, and has gained line 8. The diff changes line 6. */
function reviewedReport() {
  const report = namedReport({}, { "cut.c": "int cut;\n" });
  const { root, files } = report.coverage;
  const shift = (more) => ({ lines: [], functions: [], branches: [], conditions: [], ...more });
  const renamed = new Map([["scan.c", "old.c"]]);
  const scan = files[0];
  scan.exclusions = [
    { line: 8, endLine: 8, kind: "branches", reason: "cannot <fail>", ran: [8] },
    { line: 9, endLine: 10, kind: "lines", reason: "", ran: [] },
  ];
  files.unshift(fileWith("cut.c"));
  report.coverage.tests = [
    { name: "crashed", outcome: "failed", counts: "none" },
    { name: "t1", outcome: "passed", counts: "carried" },
    { name: "t2", outcome: "passed", counts: "fresh" },
  ];
  return Object.assign(report, {
    changes: new Map([["scan.c", [6]]]),
    diff: { subject: "origin/main (1a2b3c4)", renamed, deleted: ["gone.c"], removedOnly: ["cut.c"] },
    baseline: {
      root,
      files: [
        fileWith("cut.c"),
        fileWith("gone.c"),
        fileWith("scan.c", { 1: 9, 2: 9, 3: 1, 4: 9, 6: 1, 8: 0 }),
      ],
    },
    comparison: {
      subject: "main.json",
      lost: new Map([["scan.c", shift({ lines: [3], branches: [{ set: scan.branches[0], index: 2 }] })]]),
      gained: new Map([["scan.c", shift({ lines: [8] })]]),
      renamed,
    },
    doubts: ["scan.c was edited after the <build>."],
  });
}

test("the page of changes says what is compared, what was lost and gained, and what became of each file", async () => {
  const page = await openReport(reviewedReport());
  await follow(page, "Changes");
  expect(await textOf(page, ".notice")).toBe("Warning: scan.c was edited after the <build>.");
  expect(await textOf(page, ".words")).toMatch(/with origin\/main \(1a2b3c4\)\..* baseline in main\.json\./);
  expect(await textOf(page, "#lost")).toBe(
    "No longer covered: 1 line and 1 outcome scan.c line 3 no longer runs line 2: n < 0 is no longer true in any test",
  );
  expect(await textOf(page, "#gained")).toBe("Newly covered: 1 line");
  expect(await textOf(page, ".against tbody tr")).toBe("Lines 7 / 8 87.5% 5 / 7 71.4% -16.1");
  expect(await allTexts(page, '[aria-label="Whole files"] tbody tr')).toEqual([
    "cut.c lines were only removed 1 / 1 100.0% 1 / 1 100.0% ±0.0 – –",
    "gone.c deleted 1 / 1 100.0% – gone – –",
    "scan.c renamed from old.c 5 / 6 83.3% 4 / 6 66.7% -16.7 2 1",
  ]);
  expect(await allTexts(page, ".gaps div")).toEqual(["n < 0 is no longer true in any test"]);
  expect([await press(page, "n"), await press(page, "n")]).toEqual(["#F0L2", "#F0L3"]);
  await page.click("#lost a");
  await page.waitForURL(/scan-c.*#L3$/);
  expect(await textOf(page, ":target .notes")).toBe("lost");
});

test("a baseline alone gives a page of changes", async () => {
  const page = await openReport({ ...reviewedReport(), changes: undefined, diff: undefined });
  await follow(page, "Changes");
  expect(await allTexts(page, ".source .missed > a, .source .partial > a")).toEqual(["2", "3"]);
});

test("lists each exclusion with its reason, and names the excluded lines that ran", async () => {
  const page = await openReport(reviewedReport());
  await follow(page, "Exclusions");
  expect(await textOf(page, "#found")).toBe("2 exclusions, 1 with lines that ran, 1 with no reason");
  expect(await allTexts(page, "tbody tr")).toEqual([
    "scan.c:8 cannot <fail> Ran all the same: 8 branches 1 1",
    "scan.c:9-10 no reason given lines 2 0",
  ]);
  await page.fill("#search", "cannot");
  await expect.poll(() => textOf(page, "#found"), PATIENCE).toBe("1 found");
  await follow(page, "8");
  expect(await textOf(page, ":target .notes")).toContain("excluded, but it ran");
});

test("lists every test, and marks those that failed, left no counts or were not rerun", async () => {
  const page = await openReport(reviewedReport());
  await follow(page, "Tests");
  expect((await allTexts(page, "tbody tr")).slice(1, 4)).toEqual([
    "crashed failed no counts – – –",
    "t1 not rerun 1 2 0",
    "t2 1 2 0",
  ]);
  expect(await allTexts(page, ".notice")).toContain(
    "1 of 3 tests was not rerun. Its earlier counts are included.",
  );
});

test("shows what never ran on a line that did, and the decisions that nothing measured", async () => {
  const source = `int run(int n) {
  auto twice = [](int x) { return 2 * x; };
  try { work(); } catch (...) { undo(); }
  int low = n < 0 ? 0 : n;
  if (n) {
    skip();
  }
  return done ? 0 : later(n);
}
`;
  const file = fileWith(
    "run.cc",
    { 1: 1, 2: 1, 3: 1, 4: 1, 5: 1, 6: 0, 8: 1 },
    {
      functions: [functionWith(1, 9, { run: 1 }), functionWith(2, 2, { _ZZ3runiENKUliE_clEi: 0 })],
      branches: [namedSet(source, 3, [["catch", "catch (...)", 0]])],
      missedSpans: ["{ return 2 * x; }", "{\n    skip();\n  }", "later(n)"].map((piece) =>
        spanOf(source, piece),
      ),
      unmeasured: [spanOf(source, "n < 0")],
    },
  );
  const page = await openReport(reportOf(scratch({ "run.cc": source }), [file]));
  await follow(page, "run.cc");
  expect(await allTexts(page, ".gaps div")).toEqual([
    "a lambda was never called",
    "catch (...) never caught anything",
    "part of this line never ran",
  ]);
  expect(await allTexts(page, "code mark")).toEqual([
    "{ return 2 * x; }",
    "catch (...)",
    "n < 0",
    "later(n)",
  ]);
  expect(await textOf(page, "#L4.hit .notes")).toBe("decision not measured");
  const visited = [];
  for (const key of "nnnnf") visited.push(await press(page, key));
  expect(visited.slice(0, 4)).toEqual(["#L2", "#L3", "#L6", "#L8"]);
  expect(await textOf(page, ".functions tbody tr:last-child")).toMatch(/const 2 0 0 \/ 1 0\.0% –$/);
  await expectAccessible(page);
});

test("an instance that was never called is a miss, and keeps its template from looking complete", async () => {
  const page = await open();
  await follow(page, "All files", "src/util/max.hpp");
  expect(await press(page, "n")).toBe("#L1");
  expect(await textOf(page, ":target .gaps")).toBe("double max<double>(double, double) was never called");
  expect(await styleOf(page, ".functions .tally b", "color")).toBe(await styleOf(page, ".gaps", "color"));
});

test.each(["html", "html-single"])(
  "in %s, the search opens the best match, and finds functions",
  async (format) => {
    const overloads = [
      functionWith(1, 1, { _Z4showRKNSt7__cxx1112basic_stringIcSt11char_traitsIcESaIcEEE: 0 }),
      functionWith(2, 2, { _Z4showIiEvT_b: 1, _Z4showIlEvT_b: 1 }),
      functionWith(3, 3, { _Z4showIiEvPT_: 1, _Z4showIlEvPT_: 1 }),
    ];
    const files = [
      fileWith("combine-diff.c"),
      fileWith("diff.c"),
      fileWith("diff.cc"),
      fileWith("ui/slideshow.cc", { 1: 0, 2: 1, 3: 1 }, { functions: overloads }),
    ];
    const page = await openAs(format, reportOf("/p", files));
    const heading = () => expect.poll(() => page.innerText("h1"), PATIENCE);
    await page.keyboard.type("/diff.c\n");
    await heading().toBe("diff.c");
    await page.goBack();
    await expect.poll(() => listed(page), PATIENCE).toEqual(["diff.c", "diff.cc", "combine-diff.c"]);

    await page.fill("#search", "show");
    await expect
      .poll(() => allTexts(page, ".functions tbody tr"), PATIENCE)
      .toEqual([
        "show(std::string const&) ui/slideshow.cc:1 0",
        "show<…>(…, bool) ui/slideshow.cc:2 2",
        "show<…>(…*) ui/slideshow.cc:3 2",
      ]);
    await page.keyboard.press("Enter");
    await heading().toBe("slideshow.cc");
    expect(await textOf(page, ":target > a")).toBe("1");
  },
);

test.each(["html", "html-single"])(
  "in %s, Back and reload return to the same sort and the same line",
  async (format) => {
    // Every tenth line has words under it and wraps, so no height can be known beforehand.
    const lines = Array.from({ length: 3000 }, (_, i) =>
      i % 10 === 9 ? `if (go) ${"step(); ".repeat(40)}` : "step();",
    );
    const source = lines.join("\n");
    const branches = lines.flatMap((_, i) =>
      i % 10 === 9 ? { ...namedSet(source, i + 1, [1, 0]), outcomes: undefined } : [],
    );
    const long = fileWith("long.c", Object.fromEntries(lines.map((_, i) => [i + 1, 1])), { branches });
    const page = await openAs(format, reportOf(scratch({ "long.c": source }), [fileWith("a.c"), long]));
    const lineInView = () =>
      page.evaluate(() =>
        document
          .elementFromPoint(innerWidth / 2, innerHeight / 2)
          ?.closest("[id]")
          ?.id.replace(/.*L/, ""),
      );
    const sortByName = page.getByRole("button", { name: "Name" });
    await sortByName.dblclick();
    await follow(page, "long.c");
    for (const key of "nn") await press(page, key);
    await page.$eval('[id$="L2405"]', (row) => row.scrollIntoView({ block: "center" }));
    await expect.poll(() => page.evaluate(() => history.state?.place.id), PATIENCE).toMatch(/L2[34]\d\d$/);
    const line = await lineInView();

    await page.reload();
    await expect.poll(lineInView, PATIENCE).toBe(line);
    await follow(page, "All files");
    await page.goBack();
    await expect.poll(lineInView, PATIENCE).toBe(line);
    const next = Number(/\d+$/.exec(await press(page, "n"))[0]);
    expect(Math.abs(next - line)).toBeLessThan(20);
    await page.goBack();
    await expect.poll(() => listed(page), PATIENCE).toEqual(["long.c", "a.c"]);
  },
);

test.each([390, 950])("at %i px, no figure is cut off and the headings stay in view", async (width) => {
  const report = reviewedReport();
  const big = fileWith(
    "a/rather/long/path/to/a_source_file.c",
    Object.fromEntries(Array.from({ length: 1200 }, (_, i) => [i + 1, i % 2])),
  );
  const many = Array.from({ length: 40 }, (_, i) => fileWith(`z${i}.c`));
  report.coverage.files.push(big, ...sampleReport("/p").coverage.files, ...many);
  const page = await openReport(report, { viewport: { width, height: 700 } });
  for (const view of ["Changes", "Tests", "Exclusions", "All files"]) {
    await follow(page, view);
    const cutOff = await page.$$eval("th, td", (cells) =>
      cells
        .filter(
          (cell) =>
            cell.scrollWidth > cell.clientWidth + 1 ||
            cell.getBoundingClientRect().right > cell.closest(".panel").getBoundingClientRect().right,
        )
        .map((cell) => cell.textContent),
    );
    expect(cutOff).toEqual([]);
  }
  expect((await page.locator("#search").boundingBox()).width).toBeGreaterThan(300);
  await page.evaluate(() => scrollTo(0, 1000));
  for (const selector of ["h1", "thead"])
    expect((await page.locator(selector).first().boundingBox()).y).toBeGreaterThanOrEqual(0);
});

test("names and sources stay text", async () => {
  const page = await open();
  await follow(page, ODD_NAME);
  expect(await textOf(page, "h1")).toBe(ODD_NAME);
  expect(await page.title()).toContain(ODD_NAME);
  expect(await textOf(page, "#L1 code")).toBe(ODD_CODE);
  expect(await listed(page)).toEqual(['odd<"&>']);

  const deep = `<img src=x>"/${ODD_NAME}`;
  const top = await written("html", reportOf("/p", [fileWith(deep), fileWith("b.c")]), scratch());
  await page.goto(pathToFileURL(top).href);
  await page.fill("#search", "#1%");
  await expect.poll(() => listed(page), PATIENCE).toEqual([deep]);
  await follow(page, deep);
  expect(await page.locator(".trail > *").allTextContents()).toEqual(["p", '<img src=x>"', ODD_NAME]);
});

test("a missing source has a page that says so, with its counts", async () => {
  const page = await open();
  await follow(page, "gone.c");
  expect(await textOf(page, ".notice")).toContain("not found");
  expect(await textOf(page, ".source")).toBe("7 42 9 0");
});

test("follows the system's theme, until the reader picks the other", async () => {
  const page = await open(undefined, { colorScheme: "dark" });
  const brightness = async () => Number(/\d+/.exec(await styleOf(page, "body", "backgroundColor"))[0]);
  expect(await brightness()).toBeLessThan(50);
  await page.click("#theme");
  await follow(page, "src/");
  expect(await brightness()).toBeGreaterThan(200);
});

/** Serves the sample under the policy that Jenkins sets by default. */
async function jenkins() {
  const folder = dirname(await writeSample());
  const server = createServer(({ url }, response) => {
    if (!/^\/(index|pages\/[\w-]+)\.\w+$/.test(url)) return response.writeHead(404).end();
    response.setHeader(
      "Content-Security-Policy",
      "sandbox allow-same-origin; default-src 'none'; img-src 'self'; style-src 'self';",
    );
    response.setHeader("Content-Type", url.endsWith(".css") ? "text/css" : "text/html");
    response.end(readFileSync(join(folder, url)));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}/index.html`;
}

test.each([
  ["with scripts off", () => open(undefined, { javaScriptEnabled: false })],
  ["under Jenkins' policy", async () => open(await jenkins())],
])("reads properly %s, and offers no control that would not work", async (_, start) => {
  const page = await start();
  const width = async (selector) => (await page.locator(selector).first().boundingBox()).width;
  expect((await width(".cards rect")) / (await width(".cards svg"))).toBeCloseTo(7 / 12, 1);
  expect(await page.locator("button:visible, input:visible").count()).toBe(0);
  await follow(page, "All files", "src/main.c");
  expect(await page.locator("button:visible, kbd:visible").count()).toBe(0);
  expect(await styleOf(page, "#L3 .k", "color")).not.toBe(await styleOf(page, "#L3 code", "color"));
  expect(await styleOf(page, "#L3", "backgroundColor")).not.toBe(
    await styleOf(page, "#L5", "backgroundColor"),
  );
  await page.getByText("2 functions").click();
  await follow(page, "unused");
  expect(page.url()).toMatch(/#L8$/);
});

async function expectAccessible(page) {
  await page.$$eval("details", (all) => all.forEach((details) => (details.open = true)));
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate("axe.run({ preload: false })");
  expect(violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual([]);
  expect(await page.$eval("html", (root) => root.scrollWidth - root.clientWidth)).toBe(0);
}

test.each([
  ["light", { colorScheme: "light" }],
  ["dark", { colorScheme: "dark" }],
  ["narrow", { viewport: NARROW }],
])("axe finds nothing, and no page is wider than the window: %s", async (_, options) => {
  const page = await open(undefined, options);
  for (const links of [
    [],
    ["Changes"],
    ["All files", "src/main.c"],
    ["All files", "src/util/max.hpp"],
    ["All files", "gone.c"],
  ]) {
    await follow(page, ...links);
    await expectAccessible(page);
  }
  await page.goto(pathToFileURL(await written("html", reviewedReport(), scratch())).href);
  for (const link of ["scan.c", "Tests", "Changes", "Exclusions"]) {
    await follow(page, link);
    await expectAccessible(page);
  }
});
