/** The page that lists the tests, with what each alone covers. */
import { countBelow } from "../../base/lists.js";
import { counted } from "../../base/words.js";
import { rangeText, runsOf } from "../../coverage/missing.js";
import { escapeMarkup } from "../markup.js";
import { numberCell, table } from "./figures.js";
import type { Page } from "./frame.js";
import { TESTS_PAGE } from "./names.js";
import type { Site } from "./site.js";
import { type FileEntry, filesOf } from "./tree.js";

interface TestSummary {
  lines: number;
  files: number;
  /** The lines that no other test ran. */
  alone: { entry: FileEntry; lines: number[] }[];
}

export function testsPage(site: Site): Page {
  const summaries = summarize(site);
  const rows = Array.from(site.tests, ([name, number]) => testRow(site, name, summaries[number]));
  const needed = summaries.filter(({ alone }) => alone.length > 0).length;
  const content = `<section class="panel" aria-label="Tests">
<div class="tools">
<input type="search" id="search" class="scripted" placeholder="Find a test  ( / )" aria-label="Find a test" data-keys="/" spellcheck="false">
<span id="found" role="status">${counted(rows.length, "test")}, ${needed} with lines that no other runs</span>
</div>
${table("by-test", ["Test", "Files run", "Lines run", "Only this test"], rows)}
</section>`;
  return { place: { page: TESTS_PAGE, name: "Tests", parent: site.top }, write: (out) => out.text(content) };
}

/** By the tests' numbers. */
function summarize(site: Site): TestSummary[] {
  const summaries = Array.from(site.tests, (): TestSummary => ({ lines: 0, files: 0, alone: [] }));
  for (const entry of filesOf(site.top)) {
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

function testRow(site: Site, name: string, { lines, files, alone }: TestSummary): string {
  const total = alone.reduce((sum, part) => sum + part.lines.length, 0);
  const places = alone.map(({ entry, lines }) => {
    const own = new Set(lines);
    const all = entry.file.lines.numbers;
    const numbers = all.slice(countBelow(all, lines[0]), countBelow(all, lines.at(-1)! + 1));
    const links = runsOf(numbers, (i) => own.has(numbers[i])).map(
      (run) => `<a href="${site.linkInto(entry.page, `L${run[0]}`, TESTS_PAGE)}">${rangeText(run)}</a>`,
    );
    return `<li>${escapeMarkup(entry.file.path)}: ${links.join(", ")}</li>`;
  });
  const where =
    total > 0 ? `<details><summary>where it runs alone</summary><ul>${places.join("")}</ul></details>` : "";
  const cells = [files, lines, total].map((figure) => numberCell(figure));
  return `<tr><th scope="row"><span>${escapeMarkup(name)}</span>${where}</th>${cells.join("")}</tr>`;
}
