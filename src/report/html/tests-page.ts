/** The page that lists the tests, with what each alone covers. */
import { countBelow } from "../../base/lists.js";
import { counted, withCommas } from "../../base/words.js";
import { runsOf } from "../../coverage/missing.js";
import type { SuiteTest } from "../../coverage/model.js";
import { escapeMarkup } from "../markup.js";
import { EMPTY_CELL, notice, numberCell, searchBar, table, tableRow } from "./figures.js";
import type { Page } from "./frame.js";
import { lineLinks, TESTS_PAGE } from "./names.js";
import type { Site } from "./site.js";
import type { FileEntry } from "./tree.js";

interface TestSummary {
  lines: number;
  files: number;
  /** The lines that no other test ran. */
  alone: { entry: FileEntry; lines: number[] }[];
}

export function testsPage(site: Site): Page {
  const summaries = summarize(site);
  const suite = site.report.coverage.tests ?? [];
  const states = new Map(suite.map((test) => [test.name, test]));
  const rows = Array.from(site.tests, ([name, number]) =>
    testRow(site, name, summaries[number], states.get(name)),
  );
  const needed = summaries.filter(({ alone }) => alone.length > 0).length;
  const content = `<section class="panel" aria-label="Tests">
${notices(suite)}${searchBar("a test", `${counted(rows.length, "test")}, ${withCommas(needed)} with lines that no other runs`)}
${table("listed", ["Test", "Files run", "Lines run", "Only this test"], rows)}
</section>`;
  return { place: { page: TESTS_PAGE, name: "Tests", parent: site.top }, write: (out) => out.text(content) };
}

/** What a reader must know before judging any test by the figures. */
function notices(suite: readonly SuiteTest[]): string {
  const noticeOf = (isMeant: (test: SuiteTest) => boolean, ofOne: string, ofSeveral: string): string => {
    const count = suite.filter(isMeant).length;
    const share = `${withCommas(count)} of ${counted(suite.length, "test")}`;
    return count > 0 ? notice(`${share} ${count === 1 ? ofOne : ofSeveral}`) : "";
  };
  return [
    noticeOf(
      ({ outcome }) => outcome === "failed",
      "failed, and may have stopped short of lines that it should run.",
      "failed, and may have stopped short of lines that they should run.",
    ),
    noticeOf(
      ({ counts }) => counts === "none",
      "left no counts, so what it runs is not known.",
      "left no counts, so what they run is not known.",
    ),
    noticeOf(
      ({ counts }) => counts === "carried",
      "was not rerun. Its earlier counts are included.",
      "were not rerun. Their earlier counts are included.",
    ),
  ].join("");
}

function badges({ outcome, counts }: SuiteTest): string {
  const all = [
    outcome === "failed" && "<mark>failed</mark>",
    (outcome === "skipped" || (outcome === "not run" && counts !== "carried")) && `<small>${outcome}</small>`,
    counts === "none" && "<small>no counts</small>",
    counts === "carried" && "<small>not rerun</small>",
  ];
  return all.map((badge) => (badge ? ` ${badge}` : "")).join("");
}

/** By the tests' numbers. */
function summarize(site: Site): TestSummary[] {
  const summaries = Array.from(site.tests, (): TestSummary => ({ lines: 0, files: 0, alone: [] }));
  for (const entry of site.files) {
    const { names = [], groups = [] } = entry.file.tests ?? {};
    const own = names.map((name) => summaries[site.tests.get(name)!]);
    for (const summary of own) summary.files++;
    for (const { tests, lines } of groups) {
      for (const test of tests) own[test].lines += lines.length;
      if (tests.length === 1) own[tests[0]].alone.push({ entry, lines });
    }
  }
  return summaries;
}

function testRow(
  site: Site,
  name: string,
  { lines, files, alone }: TestSummary,
  state: SuiteTest | undefined,
): string {
  const total = alone.reduce((sum, part) => sum + part.lines.length, 0);
  const places = alone.map(({ entry, lines }) => {
    const own = new Set(lines);
    const all = entry.file.lines.numbers;
    const numbers = all.slice(countBelow(all, lines[0]), countBelow(all, lines.at(-1)! + 1));
    const runs = runsOf(numbers, (i) => own.has(numbers[i]));
    return `<li>${escapeMarkup(entry.file.path)}: ${lineLinks(site, entry.page, runs, TESTS_PAGE)}</li>`;
  });
  const where =
    total > 0
      ? `<details><summary>where it runs alone</summary><ul class="places">${places.join("")}</ul></details>`
      : "";
  // A zero would say that the test adds nothing, which is not known of one that failed or left no counts.
  const isInDoubt = state?.outcome === "failed" || state?.counts === "none";
  const cells = [files, lines, total].map((figure) =>
    figure === 0 && isInDoubt ? EMPTY_CELL : numberCell(figure),
  );
  return tableRow(`<span>${escapeMarkup(name)}${state ? badges(state) : ""}</span>${where}`, cells.join(""));
}
