import { countBelow } from "../../base/lists.js";
import { counted, grouped } from "../../base/words.js";
import type { FunctionCoverage } from "../../coverage/model.js";
import { functionRanges } from "../../coverage/parts.js";
import type { Tally } from "../../coverage/totals.js";
import type { Demangle } from "../../io/demangle.js";
import { templateName } from "../../source/names/demangled.js";
import { type ByteWriter, snippet } from "../byte-writer.js";
import { escapeMarkup } from "../markup.js";
import { TABLE_END, tableStart } from "./figures.js";
import type { Site } from "./site.js";
import type { FileEntry } from "./tree.js";

/** A longer name is shortened like a template's, and opens to show the whole. */
const MAX_OPEN_NAME = 140;

const ROW_START = snippet('<tr><th scope="row">');
const LINE_CELL_START = snippet('</th><td data-value="');
const CALLS_CELL_START = snippet('</td><td data-value="');
const NO_CALLS = snippet(calls(0));
const TAG_END = snippet('">');
const CELL_END = snippet("</td>");
const ROW_END = snippet("</tr>\n");

/** The file's functions, folded away until asked for. */
export function writeFunctions(out: ByteWriter, site: Site, { file, page }: FileEntry): void {
  const { functions, lines, branches } = file;
  if (functions.length === 0) return;
  const hasBranches = site.metrics.includes("branches");
  const uncalled = functions.filter(({ count }) => count === 0).length;
  const remark = uncalled > 0 ? `${grouped(uncalled)} never called` : "all called";
  out.text(`<details class="panel" id="functions">
<summary data-keys="f"><b>${counted(functions.length, "function")}</b> <small>${remark}</small> <kbd class="scripted">f</kbd></summary>
${tableStart("functions", ["Function", "Line", "Calls", "Lines", ...(hasBranches ? ["Branches"] : [])])}`);
  const lineSums = new RunningSums();
  for (let i = 0; i < lines.numbers.length; i++) lineSums.add(lines.numbers[i], lines.counts[i]);
  const branchSums = new RunningSums();
  for (const { line, counts } of branches) for (const count of counts) branchSums.add(line, count);
  const linePrefix = site.linkInto(page, "L", page);
  for (const [fn, [first, last]] of functionRanges(file)) {
    out.put(ROW_START);
    out.text(nameCell(fn, linePrefix + fn.line, site.demangle));
    writeNumberCells(out, fn);
    out.raw(site.tallyCellBytes(lineSums.within(first, last)));
    if (hasBranches) out.raw(site.tallyCellBytes(branchSums.within(first, last)));
    out.put(ROW_END);
  }
  out.text(`${TABLE_END}\n</details>`);
}

function writeNumberCells(out: ByteWriter, { line, count }: FunctionCoverage): void {
  out.put(LINE_CELL_START);
  out.digits(line);
  out.put(TAG_END);
  out.digits(line);
  out.put(CALLS_CELL_START);
  out.digits(count);
  out.put(TAG_END);
  if (count === 0) out.put(NO_CALLS);
  else out.groupedDigits(count);
  out.put(CELL_END);
}

/** Tallies any range of lines without going through it, as thousands of functions may share a line. */
class RunningSums {
  private readonly lines: number[] = [];
  /** How many of the counts before each are covered, and then of all. */
  private readonly covered = [0];

  /** In the order of the lines. */
  add(line: number, count: number | null): void {
    this.covered.push(this.covered[this.lines.length] + (count ? 1 : 0));
    this.lines.push(line);
  }

  within(first: number, last: number): Tally {
    const from = countBelow(this.lines, first);
    const to = countBelow(this.lines, last + 1);
    return { covered: this.covered[to] - this.covered[from], total: to - from };
  }
}

function calls(count: number): string {
  return count === 0 ? "<mark>0</mark>" : grouped(count);
}

function nameCell({ name, instances }: FunctionCoverage, address: string, demangle: Demangle): string {
  const link = (text: string): string => `<a href="${address}">${escapeMarkup(text)}</a>`;
  if (instances.length < 2 && demangle(name).length <= MAX_OPEN_NAME) return link(demangle(name));
  const names = instances.map((instance) => demangle(instance.name));
  const distinct = new Set(names).size;
  const items = instances.map((instance, i) => {
    // The variants of a constructor or destructor demangle alike.
    const variant = distinct < names.length ? ` <small>${escapeMarkup(instance.name)}</small>` : "";
    return `<li><span>${escapeMarkup(names[i])}${variant}</span> <span>${calls(instance.count)}</span></li>`;
  });
  const called = instances.filter(({ count }) => count > 0).length;
  const areVariants = distinct === 1 && instances.length > 1;
  const tally = `${counted(instances.length, areVariants ? "variant" : "instance")}, ${grouped(called)} called`;
  const summary = instances.length > 1 ? tally : "full name";
  const heading = link(areVariants ? names[0] : templateName(names[0]));
  return `${heading}<details><summary>${summary}</summary><ul>${items.join("")}</ul></details>`;
}
