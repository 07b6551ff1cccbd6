/** What is written beside and under a line of source: its branches, conditions, paths and tests. */
import { withCommas } from "../../base/words.js";
import { type BranchSet, emptyFile } from "../../coverage/model.js";
import { type Tally, totalsOf } from "../../coverage/totals.js";
import { type ByteWriter, type Snippet, snippet } from "../byte-writer.js";
import { hasNames, type LineBranches, nameBranches, type Quoter } from "../outcome-words.js";
import type { Annotated } from "./annotate.js";
import type { LineNotes } from "./row-table.js";
import { testsButton } from "./test-lists.js";

/** A line with more unnamed branches than this shows their tally, and opens to show each. */
const MAX_OPEN_BRANCHES = 6;
/** Of more sentences than this under a line, the later ones are folded. */
const MAX_OPEN_MISSES = 6;

const LOST_LABEL = '<mark title="The baseline covered this">lost</mark>';

const NOTES_START = snippet('<div class="notes">');
const SENTENCES_START = snippet('<div class="gaps">');
const DIV_START = snippet("<div>");
const DIV_END = snippet("</div>");
const NONE_TAKEN_START = snippet("<span>0/");
const NONE_TAKEN_END = snippet(" branches</span>");
const FOLD_START = snippet("<details><summary>");
const SLASH = snippet("/");
const SUMMARY_END = snippet(" branches</summary>");
const FOLD_END = snippet("</details>");
const UNNAMED_START = snippet('<span class="branches" title="Times each branch was taken">');
const SPAN_END = snippet("</span>");

/** The markup around one branch's count. */
type Chip = Record<"start" | "notTaken" | "notReached", Snippet>;

const [PLAIN_CHIP, TRUE_CHIP, FALSE_CHIP, THROW_CHIP] = ["", "true ", "false ", "throw "].map(
  (label): Chip => ({
    start: snippet(` <span>${label}`),
    notTaken: snippet(` <mark title="Never taken">${label}0</mark>`),
    notReached: snippet(` <mark title="Never reached">${label}&ndash;</mark>`),
  }),
);

/** `testsId` is how the ids of the page's lists of tests start. */
export function writeNotes(
  out: ByteWriter,
  row: number,
  { entry, rows, quoter }: Annotated,
  testsId: string,
): void {
  const notes = rows.notes[row];
  const total = rows.branchTotals[row];
  out.put(NOTES_START);
  if (notes === undefined) {
    writeUnreached(out, total);
    return out.put(DIV_END);
  }
  if (notes.isLost) out.text(LOST_LABEL);
  if (notes.labels.length > 0) out.text(`<span>${notes.labels.join("</span><span>")}</span>`);
  if (notes.branches.length > 0) writeBranches(out, notes, rows.branchesTaken[row], total, quoter);
  else if (total > 0) writeUnreached(out, total);
  if (notes.conditions.length + notes.paths.length > 0) out.text(tallies(notes));
  if (notes.testGroup >= 0) out.text(testsButton(entry.file.tests!, notes.testGroup, testsId));
  out.put(DIV_END);
  if (notes.sentences.length > 0) writeSentences(out, notes.sentences);
}

function tallies({ conditions, paths }: LineNotes): string {
  const totals = totalsOf([{ ...emptyFile(""), conditions, paths }]);
  const conditionNote =
    conditions.length > 0 ? `<span>${tallyText(totals.conditions, "conditions")}</span>` : "";
  return conditionNote + (paths.length > 0 ? `<span>${tallyText(totals.paths, "paths")}</span>` : "");
}

function tallyText({ covered, total }: Tally, noun: string): string {
  return `${withCommas(covered)}/${withCommas(total)} ${noun}`;
}

function writeUnreached(out: ByteWriter, branches: number): void {
  out.put(NONE_TAKEN_START);
  out.groupedDigits(branches);
  out.put(NONE_TAKEN_END);
}

function writeBranches(
  out: ByteWriter,
  notes: LineNotes,
  covered: number,
  total: number,
  quoter: Quoter,
): void {
  const { branches } = notes;
  const isNamed = notes.named !== undefined || hasNames(branches);
  const isFolded = isNamed || total > MAX_OPEN_BRANCHES;
  if (isFolded) {
    out.put(FOLD_START);
    out.groupedDigits(covered);
    out.put(SLASH);
    out.groupedDigits(total);
    out.put(SUMMARY_END);
  }
  if (isNamed) writeNamedCounts(out, notes.named ?? nameBranches(branches, quoter));
  else for (const set of branches) writeUnnamedCounts(out, set);
  if (isFolded) out.put(FOLD_END);
}

/** A row for each condition or label, with the times that each of its branches was taken. */
function writeNamedCounts(out: ByteWriter, { named, unnamed }: LineBranches): void {
  for (let piece = 0; piece < named.length; piece++) {
    const { name, branches } = named[piece];
    out.put(DIV_START);
    out.text(name);
    for (let i = 0; i < branches.length; i++) {
      const { kind, count } = branches[i];
      writeChip(out, count, kind === "true" ? TRUE_CHIP : kind === "false" ? FALSE_CHIP : PLAIN_CHIP);
    }
    out.put(DIV_END);
  }
  if (unnamed.length === 0) return;
  out.text("<div>others");
  for (const count of unnamed) writeChip(out, count, PLAIN_CHIP);
  out.put(DIV_END);
}

function writeUnnamedCounts(out: ByteWriter, { counts, throws }: BranchSet): void {
  out.put(UNNAMED_START);
  for (let i = 0, thrown = 0; i < counts.length; i++) {
    const isThrow = thrown < throws.length && throws[thrown] === i;
    if (isThrow) thrown++;
    writeChip(out, counts[i], isThrow ? THROW_CHIP : PLAIN_CHIP);
  }
  out.put(SPAN_END);
}

function writeChip(out: ByteWriter, count: number | null, chip: Chip): void {
  if (!count) return out.put(count === null ? chip.notReached : chip.notTaken);
  out.put(chip.start);
  out.groupedDigits(count);
  out.put(SPAN_END);
}

/** How many lines of text the sentences take under their row, if none wraps. */
export function sentenceLines({ sentences }: LineNotes): number {
  return Math.min(sentences.length, MAX_OPEN_MISSES);
}

function writeSentences(out: ByteWriter, sentences: string[]): void {
  const open = sentences.length > MAX_OPEN_MISSES ? MAX_OPEN_MISSES - 1 : sentences.length;
  out.put(SENTENCES_START);
  for (let i = 0; i < sentences.length; i++) {
    if (i === open) out.text(`<details><summary>and ${withCommas(sentences.length - open)} more</summary>`);
    out.put(DIV_START);
    out.text(sentences[i]);
    out.put(DIV_END);
  }
  if (open < sentences.length) out.put(FOLD_END);
  out.put(DIV_END);
}
