/** What is written beside a line of source: its branches, conditions and paths. */
import { grouped } from "../../base/words.js";
import { type BranchSet, type Condition, emptyFile } from "../../coverage/model.js";
import { type Tally, totalsOf } from "../../coverage/totals.js";
import { branchTally, type LineFacts } from "../line-facts.js";

/** A line with more branches than this shows their tally, and opens to show each. */
const MAX_OPEN_BRANCHES = 6;

export function notesOn(facts: LineFacts): string {
  const { branches, conditions, paths } = facts;
  let notes = branches.length > 0 ? branchNote(facts) : "";
  let gaps = "";
  if (conditions.length > 0 || paths.length > 0) {
    const totals = totalsOf([{ ...emptyFile(""), conditions, paths }]);
    if (conditions.length > 0) notes += `<span>${tallyText(totals.conditions, "conditions")}</span>`;
    if (paths.length > 0) notes += `<span>${tallyText(totals.paths, "paths")}</span>`;
    // On a line that never ran, every case is lacking.
    if (facts.count !== 0)
      gaps = conditions.map((one, i) => conditionGaps(one, i, conditions.length)).join("");
  }
  return notes && `<div class="notes">${notes}</div>${gaps}`;
}

function tallyText({ covered, total }: Tally, noun: string): string {
  return `${grouped(covered)}/${grouped(total)} ${noun}`;
}

function branchNote(facts: LineFacts): string {
  const tally = branchTally([facts]);
  if (facts.count === 0 && tally.covered === 0) return `<span>${tallyText(tally, "branches")}</span>`;
  const sets = facts.branches.map(branchCounts).join("");
  if (tally.total <= MAX_OPEN_BRANCHES) return sets;
  return `<details><summary>${tallyText(tally, "branches")}</summary>${sets}</details>`;
}

function branchCounts({ counts, throws }: BranchSet): string {
  const chips = counts.map((count, i) => {
    const text = `${count === null ? "&ndash;" : grouped(count)}${throws.includes(i) ? " throw" : ""}`;
    if (count) return `<span>${text}</span>`;
    return `<mark title="Branch ${i + 1} was never ${count === null ? "reached" : "taken"}">${text}</mark>`;
  });
  return `<span class="branches" title="Times each branch was taken">${chips.join(" ")}</span>`;
}

function conditionGaps({ coveredTrue, coveredFalse }: Condition, index: number, expressions: number): string {
  const gaps = coveredTrue.flatMap((isTrue, term) => {
    const cases = [...(isTrue ? [] : ["<em>true</em>"]), ...(coveredFalse[term] ? [] : ["<em>false</em>"])];
    if (cases.length === 0) return [];
    const which = coveredTrue.length > 1 ? `condition ${term + 1} of ${coveredTrue.length}` : "the condition";
    return `${which} lacks its ${cases.join(" and ")} case${cases.length > 1 ? "s" : ""}`;
  });
  if (gaps.length === 0) return "";
  return `<div class="gaps">${expressions > 1 ? `Expression ${index + 1}: ` : ""}${gaps.join("; ")}</div>`;
}
