/** The list of a file's functions, and the index by which all of them are found. */
import { counted, withCommas } from "../../base/words.js";
import type { FunctionCoverage } from "../../coverage/model.js";
import { functionRanges } from "../../coverage/parts.js";
import type { Demangle } from "../../io/demangle.js";
import { sharedSignature, tidyName } from "../../source/names/signature.js";
import { type ByteWriter, snippet } from "../byte-writer.js";
import { FunctionTallies } from "../tallies.js";
import { escapeMarkup } from "../markup.js";
import { TABLE_END, tableStart } from "./figures.js";
import { ALL_FILES_PAGE } from "./names.js";
import type { PageContext, Site } from "./site.js";
import type { SourceEntry } from "./tree.js";

const PARTLY_CALLED_ROW_START = snippet('<tr class="partly-called"><th scope="row">');
const ROW_START = snippet('<tr><th scope="row">');
const LINE_CELL_START = snippet('</th><td data-value="');
const CALLS_CELL_START = snippet('</td><td data-value="');
const NO_CALLS = snippet(calls(0));
const TAG_END = snippet('">');
const CELL_END = snippet("</td>");
const ROW_END = snippet("</tr>\n");

/** The file's functions, folded away until asked for. They are also entered in the index. */
export function writeFunctions(out: ByteWriter, site: PageContext, { file, page, path }: SourceEntry): void {
  const { functions } = file;
  if (functions.length === 0) return;
  const hasBranches = site.metrics.includes("branches");
  const uncalled = functions.filter(({ count }) => count === 0).length;
  const remark = uncalled > 0 ? `${withCommas(uncalled)} never called` : "all called";
  out.text(`<details class="panel" id="functions">
<summary data-keys="f"><b>${counted(functions.length, "function")}</b> <small>${remark}</small> <kbd class="scripted">f</kbd></summary>
${tableStart("functions", ["Function", "Line", "Calls", "Lines", ...(hasBranches ? ["Branches"] : [])])}`);
  const linePrefix = site.linkInto(page, "L", page);
  const headings = headingsOf(functions, site.demangle);
  const indexed = headings.map((heading, i) => [heading, functions[i].line, functions[i].count]);
  site.findings.functions.set(
    page,
    JSON.stringify([path, site.linkInto(page, "L", ALL_FILES_PAGE), indexed]),
  );
  const tallies = new FunctionTallies(file);
  let position = 0;
  functionRanges(file).forEach((range, fn) => {
    const isPartlyCalled = fn.count > 0 && uncalledInstances(fn, site.demangle).length > 0;
    out.put(isPartlyCalled ? PARTLY_CALLED_ROW_START : ROW_START);
    out.text(nameCell(fn, headings[position++], linePrefix + fn.line, site.demangle));
    writeNumberCells(out, fn);
    out.raw(site.tallyCellBytes(tallies.linesOf(fn, range)));
    if (hasBranches) out.raw(site.tallyCellBytes(tallies.branchesOf(fn, range)));
    out.put(ROW_END);
  });
  out.text(`${TABLE_END}\n</details>`);
}

function writeNumberCells(out: ByteWriter, { line, count }: FunctionCoverage): void {
  out.labelled(LINE_CELL_START, line);
  out.labelled(TAG_END, line);
  out.labelled(CALLS_CELL_START, count);
  out.put(TAG_END);
  if (count === 0) out.put(NO_CALLS);
  else out.groupedDigits(count);
  out.put(CELL_END);
}

function calls(count: number): string {
  return count === 0 ? "<mark>0</mark>" : withCommas(count);
}

/** What each of a file's functions is called on the pages. Where two short names are alike, the full ones are used. */
function headingsOf(functions: readonly FunctionCoverage[], demangle: Demangle): string[] {
  const headings = functions.map((fn) => headingOf(fn, demangle));
  const uses = new Map<string, number>();
  for (const heading of headings) if (heading.includes("…")) uses.set(heading, (uses.get(heading) ?? 0) + 1);
  if (uses.size === 0) return headings;
  return headings.map((heading, i) =>
    (uses.get(heading) ?? 0) > 1 ? tidyName(demangle(functions[i].name)) : heading,
  );
}

export function headingOf({ instances }: FunctionCoverage, demangle: Demangle): string {
  // A name as in C has nothing to shorten.
  if (instances.length === 1 && !/[:<([]/.test(demangle(instances[0].name)))
    return demangle(instances[0].name);
  return sharedSignature(instances.map(({ name }) => demangle(name)));
}

/** By their readable names. The variants of a constructor or destructor demangle alike, and a call of any will do. */
export function uncalledInstances({ instances }: FunctionCoverage, demangle: Demangle): string[] {
  if (instances.every(({ count }) => count > 0)) return [];
  const names = new Set(instances.map(({ name }) => demangle(name)));
  for (const { name, count } of instances) if (count > 0) names.delete(demangle(name));
  return [...names].map(tidyName);
}

function nameCell(
  { name, instances }: FunctionCoverage,
  heading: string,
  address: string,
  demangle: Demangle,
): string {
  const link = `<a href="${address}">${escapeMarkup(heading)}</a>`;
  if (instances.length < 2 && (heading === name || !heading.includes("…"))) return link;
  const names = instances.map((instance) => tidyName(demangle(instance.name)));
  const distinct = new Set(names).size;
  const items = instances.map((instance, i) => {
    const variant = distinct < names.length ? ` <small>${escapeMarkup(instance.name)}</small>` : "";
    return `<li><span>${escapeMarkup(names[i])}${variant}</span> <span>${calls(instance.count)}</span></li>`;
  });
  const called = instances.filter(({ count }) => count > 0).length;
  const tally = `${counted(instances.length, distinct === 1 ? "variant" : "instance")}, ${withCommas(called)} called`;
  const summary = instances.length > 1 ? tally : "full name";
  return `${link}<details><summary>${summary}</summary><ul>${items.join("")}</ul></details>`;
}

/**
 * For each file: its path, how the addresses of its lines start, and the name, line and calls of each function.
 * To be called once the sources' pages are written, as they leave these behind.
 */
export function functionIndex({ files, findings }: Site): string {
  const entries = files.flatMap(({ page }) => findings.functions.get(page) ?? []);
  return `window.tsgcovFunctions = [\n${entries.join(",\n")}\n];\n`;
}
