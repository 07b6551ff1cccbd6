/** What is written beside and under a line of source: its branches, conditions, paths and tests. */
import { grouped } from "../../base/words.js";
import { type BranchSet, emptyFile } from "../../coverage/model.js";
import { type Tally, totalsOf } from "../../coverage/totals.js";
import { type ByteWriter, snippet } from "../byte-writer.js";
import { branchTally, type LineFacts } from "../line-facts.js";
import { hasNames, type Miss, nameOf, type Quoter, sortBranches } from "../outcome-words.js";
import type { Annotated, Row } from "./annotate.js";
import { testsButton } from "./test-lists.js";

/** A line with more unnamed branches than this shows their tally, and opens to show each. */
const MAX_OPEN_BRANCHES = 6;
/** Of more sentences than this under a line, the later ones are folded. */
const MAX_OPEN_MISSES = 4;

const NOTES_START = snippet('<div class="notes">');
const NOTES_END = snippet("</div>");
const NONE_TAKEN_START = snippet("<span>0/");
const NONE_TAKEN_END = snippet(" branches</span>");

/** `testsId` is how the ids of the page's lists of tests start. */
export function writeNotes(out: ByteWriter, row: Row, { entry, quoter }: Annotated, testsId: string): void {
  const { facts, testGroup, startsUncompiled, misses } = row;
  const hasBranches = facts !== undefined && facts.branches.length > 0;
  const hasTallies = facts !== undefined && facts.conditions.length + facts.paths.length > 0;
  if (!hasBranches && !hasTallies && testGroup < 0 && !startsUncompiled) return;
  out.put(NOTES_START);
  if (startsUncompiled) out.text("<span>never compiled</span>");
  if (hasBranches) writeBranches(out, facts, quoter);
  if (hasTallies) out.text(tallies(facts));
  if (testGroup >= 0) out.text(testsButton(entry.file.tests!, testGroup, testsId));
  out.put(NOTES_END);
  if (misses) out.text(misses.map(sentenceList).join(""));
}

function tallies({ conditions, paths }: LineFacts): string {
  const totals = totalsOf([{ ...emptyFile(""), conditions, paths }]);
  const conditionNote =
    conditions.length > 0 ? `<span>${tallyText(totals.conditions, "conditions")}</span>` : "";
  return conditionNote + (paths.length > 0 ? `<span>${tallyText(totals.paths, "paths")}</span>` : "");
}

function tallyText({ covered, total }: Tally, noun: string): string {
  return `${grouped(covered)}/${grouped(total)} ${noun}`;
}

function writeBranches(out: ByteWriter, facts: LineFacts, quoter: Quoter): void {
  const tally = branchTally([facts]);
  if (facts.count === 0 && tally.covered === 0) {
    out.put(NONE_TAKEN_START);
    out.groupedDigits(tally.total);
    return out.put(NONE_TAKEN_END);
  }
  const isNamed = hasNames(facts.branches);
  const counts = isNamed ? namedCounts(facts.branches, quoter) : facts.branches.map(unnamedCounts).join("");
  const isFolded = isNamed || tally.total > MAX_OPEN_BRANCHES;
  out.text(
    isFolded ? `<details><summary>${tallyText(tally, "branches")}</summary>${counts}</details>` : counts,
  );
}

/** A row for each condition or label, with the times that each of its branches was taken. */
function namedCounts(sets: readonly BranchSet[], quoter: Quoter): string {
  const { named, unnamed } = sortBranches(sets);
  let html = "";
  for (const { outcome, branches } of named) {
    html += `<div>${nameOf(outcome, quoter)}`;
    for (const { kind, count } of branches)
      html += ` ${chip(count, kind === "true" || kind === "false" ? `${kind} ` : "")}`;
    html += "</div>";
  }
  return unnamed.length > 0
    ? `${html}<div>others ${unnamed.map((count) => chip(count, "")).join(" ")}</div>`
    : html;
}

function unnamedCounts({ counts, throws }: BranchSet): string {
  const thrown = new Set(throws);
  const chips = counts.map((count, i) => chip(count, thrown.has(i) ? "throw " : ""));
  return `<span class="branches" title="Times each branch was taken">${chips.join(" ")}</span>`;
}

function chip(count: number | null, label: string): string {
  if (count) return `<span>${label}${grouped(count)}</span>`;
  return count === null
    ? `<mark title="Never reached">${label}&ndash;</mark>`
    : `<mark title="Never taken">${label}0</mark>`;
}

function sentenceList(misses: Miss[]): string {
  if (misses.length === 0) return "";
  const sentences = misses.map(({ words }) => `<div>${words}</div>`);
  const folded = sentences.length > MAX_OPEN_MISSES ? sentences.splice(MAX_OPEN_MISSES - 1) : [];
  const rest =
    folded.length > 0
      ? `<details><summary>and ${grouped(folded.length)} more</summary>${folded.join("")}</details>`
      : "";
  return `<div class="gaps">${sentences.join("")}${rest}</div>`;
}
