/** The lists of the tests that ran a line. Lines with the same tests share one, which a button on each opens. */
import { counted, withCommas } from "../../base/words.js";
import type { FileTests } from "../../coverage/model.js";
import { escapeMarkup } from "../markup.js";
import { type RowScope, TEST_NAMES } from "./names.js";
import { BARE, type RowTable } from "./row-table.js";
import type { PageContext } from "./site.js";

/** A longer list holds only this many names. A script adds the rest, so that pages stay small with any suite. */
const MAX_WRITTEN_NAMES = 5;

/** The names of all tests, once for the whole report. */
export function testNamesScript({ tests }: PageContext): string {
  return `window.tsgcovTests = ${JSON.stringify([...tests.keys()])};\n`;
}

export function testsButton({ names, groups }: FileTests, group: number, testsId: string): string {
  const { tests } = groups[group];
  const start = `<button popovertarget="${testsId}${group}"`;
  if (tests.length > 1) return `${start}>${counted(tests.length, "test")}</button>`;
  return `${start} class="only">only ${escapeMarkup(names[tests[0]])}</button>`;
}

/** The lists that the buttons of these rows open. */
export function testLists(
  site: PageContext,
  fileTests: FileTests | undefined,
  rows: RowTable,
  { page, idPrefix }: RowScope,
): string {
  if (!fileTests) return "";
  const { names, groups } = fileTests;
  const numbers = names.map((name) => site.tests.get(name)!);
  const shown = [...groups.keys()].filter((group) =>
    groups[group].lines.some((line) => rows.states[rows.rowOf(line)] > BARE),
  );
  const lists = shown.map((group) => {
    const { tests } = groups[group];
    const items = tests.slice(0, MAX_WRITTEN_NAMES).map((test) => `<li>${escapeMarkup(names[test])}</li>`);
    const rest = tests.slice(MAX_WRITTEN_NAMES).map((test) => numbers[test]);
    if (rest.length > 0) items.push(`<li ${bitSet(rest)}>and ${withCommas(rest.length)} more</li>`);
    const heading = tests.length > 1 ? `Run by ${counted(tests.length, "test")}` : "Run by one test only";
    return `<div id="${site.idIn(page, `${idPrefix}T${group}`)}" popover><b>${heading}</b><ul>${items.join("")}</ul></div>`;
  });
  return `<div class="tests" data-names="${site.linkTo(TEST_NAMES, page)}">${lists.join("\n")}</div>`;
}

/** Attributes that hold ascending numbers: the first, and in base64 a bit for each from there on. */
function bitSet(numbers: number[]): string {
  const [first] = numbers;
  const bits = Buffer.alloc(((numbers[numbers.length - 1] - first) >> 3) + 1);
  for (const number of numbers) bits[(number - first) >> 3] |= 1 << ((number - first) & 7);
  return `data-first="${first}" data-bits="${bits.toString("base64")}"`;
}
