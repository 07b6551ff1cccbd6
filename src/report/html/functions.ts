import { countBelow } from "../../base/lists.js";
import { counted, grouped } from "../../base/words.js";
import type { FunctionCoverage } from "../../coverage/model.js";
import type { Demangle } from "../../io/demangle.js";
import { functionRanges } from "../../coverage/parts.js";
import type { Tally } from "../../coverage/totals.js";
import { escapeMarkup } from "../markup.js";
import { numberCell, table, tallyCell } from "./figures.js";
import type { Site } from "./site.js";
import { templateName } from "./template-name.js";
import type { FileEntry } from "./tree.js";

/** A longer name is shortened like a template's, and opens to show the whole. */
const MAX_OPEN_NAME = 140;

/** The file's functions, folded away until asked for. */
export function functionList(site: Site, { file, page }: FileEntry): string {
  const { functions, lines, branches } = file;
  if (functions.length === 0) return "";
  const hasBranches = site.metrics.includes("branches");
  const linesWithin = tallier(lines.numbers, (i, tally) => add(tally, lines.counts[i]));
  const branchesWithin = tallier(
    branches.map(({ line }) => line),
    (i, tally) => branches[i].counts.forEach((count) => add(tally, count)),
  );
  const rows = Array.from(functionRanges(file), ([fn, [first, last]]) => {
    const cells = [numberCell(fn.line, `${fn.line}`), numberCell(fn.count, calls(fn.count))];
    cells.push(tallyCell(linesWithin(first, last), site.colorLimits));
    if (hasBranches) cells.push(tallyCell(branchesWithin(first, last), site.colorLimits));
    const address = site.linkInto(page, `L${fn.line}`, page);
    return `<tr><th scope="row">${nameCell(fn, address, site.demangle)}</th>${cells.join("")}</tr>`;
  });
  const uncalled = functions.filter(({ count }) => count === 0).length;
  const remark = uncalled > 0 ? `${grouped(uncalled)} never called` : "all called";
  return `<details class="panel" id="functions">
<summary data-keys="f"><b>${counted(functions.length, "function")}</b> <small>${remark}</small> <kbd class="scripted">f</kbd></summary>
${table("functions", ["Function", "Line", "Calls", "Lines", ...(hasBranches ? ["Branches"] : [])], rows)}
</details>`;
}

function add(tally: Tally, count: number | null): void {
  tally.total++;
  if (count) tally.covered++;
}

/**
 * Gives the tally of the items on any range of lines. `lines` holds each item's, ascending. It works from running
 * sums, as thousands of functions may share a line, or lie within each other.
 */
function tallier(
  lines: number[],
  addItem: (index: number, tally: Tally) => void,
): (first: number, last: number) => Tally {
  const sum = { covered: 0, total: 0 };
  const covered = new Float64Array(lines.length + 1);
  const total = new Float64Array(lines.length + 1);
  for (let i = 0; i < lines.length; i++) {
    addItem(i, sum);
    covered[i + 1] = sum.covered;
    total[i + 1] = sum.total;
  }
  return (first, last) => {
    const from = countBelow(lines, first);
    const to = countBelow(lines, last + 1);
    return { covered: covered[to] - covered[from], total: total[to] - total[from] };
  };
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
