import { counted, grouped } from "../../base/words.js";
import type { FileCoverage, FunctionCoverage } from "../../coverage/model.js";
import type { Demangle } from "../../io/demangle.js";
import { branchTally, type LineFacts, linesByFunction, lineTally } from "../line-facts.js";
import { escapeMarkup } from "../markup.js";
import { numberCell, table, tallyCell } from "./figures.js";
import { templateName } from "./template-name.js";

/** A longer name is shortened like a template's, and opens to show the whole. */
const MAX_OPEN_NAME = 140;

/** The file's functions, folded away until asked for. */
export function functionList(file: FileCoverage, facts: LineFacts[], demangle: Demangle): string {
  const { functions } = file;
  if (functions.length === 0) return "";
  const rows = linesByFunction(file, facts).map((lines, i) => {
    const fn = functions[i];
    const cells = [numberCell(fn.line, `${fn.line}`), numberCell(fn.count, calls(fn.count))];
    cells.push(tallyCell(lineTally(lines)), tallyCell(branchTally(lines)));
    return `<tr><th scope="row">${nameCell(fn, demangle)}</th>${cells.join("")}</tr>`;
  });
  const uncalled = functions.filter(({ count }) => count === 0).length;
  const remark = uncalled > 0 ? `${grouped(uncalled)} never called` : "all called";
  return `<details class="panel" id="functions">
<summary data-keys="f"><b>${counted(functions.length, "function")}</b> <small>${remark}</small> <kbd class="scripted">f</kbd></summary>
${table("functions", ["Function", "Line", "Calls", "Lines", "Branches"], rows)}
</details>`;
}

function calls(count: number): string {
  return count === 0 ? "<mark>0</mark>" : grouped(count);
}

function nameCell({ name, line, instances }: FunctionCoverage, demangle: Demangle): string {
  const link = (text: string): string => `<a href="#L${line}">${escapeMarkup(text)}</a>`;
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
