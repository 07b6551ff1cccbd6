// Compares the report of a random program with what was worked out for it.
import { decodeNotes } from "../../../dist/index.js";

const placeOf = ({ line, column, endLine, endColumn }) => `${line}:${column}-${endLine}:${endColumn}`;

/** Without the two branches of each call that may throw. */
const countsOfTests = ({ counts, throws }) =>
  counts.filter((_, i) => !throws.includes(i) && !throws.includes(i + 1)).map(Number);

/** The items of `list` that are left when each of `others` has taken one that is equal to it. */
function without(list, others) {
  const rest = [...list];
  for (const other of others) if (rest.includes(other)) rest.splice(rest.indexOf(other), 1);
  return rest;
}

/**
 * `file` is the program's source in a report, and `everything` the same with `exceptionBranches`. Gives the faults,
 * each with the first line of what it is about, and how many branches have a name. It passes over the functions
 * around the lines `miscounted`.
 */
export function compareWithWritten(written, file, everything, miscounted) {
  const result = { wrong: [], lost: [], added: [], unnamed: [], named: 0 };
  const byPlace = new Map(written.map((span) => [placeOf(span), span.counts]));
  const starts = file.functions.filter(({ name }) => /^(_Z\d+)?f\d/.test(name)).map(({ line }) => line);
  starts.forEach((start, i) => {
    const isInside = ({ line }) => line >= start && line < (starts[i + 1] ?? Infinity);
    if (miscounted.some((line) => isInside({ line }))) return;
    for (const { line, counts, outcomes } of file.branches.filter(isInside)) {
      counts.forEach((count, i) => {
        const outcome = outcomes[i];
        if (!outcome) return result.unnamed.push({ line });
        const expected = byPlace.get(placeOf(outcome))?.[outcome.kind];
        if ([expected].flat().includes(count ?? 0)) result.named++;
        else
          result.wrong.push({
            line,
            what: `${outcome.kind} at ${placeOf(outcome)} is ${count}, not ${expected}`,
          });
      });
    }
    // Without a name, a branch is known only by its function and its count.
    const countsIn = ({ branches }) => branches.filter(isInside).flatMap(countsOfTests);
    const expected = written.filter(isInside).flatMap(({ counts }) => Object.values(counts).flat());
    const [kept, compiled] = [countsIn(file), countsIn(everything)];
    // What the compiler did without is not lost. A count of 0 is too common to tell a branch by.
    const [missing, leftOut] = [without(expected, kept), without(compiled, kept)];
    for (const span of written.filter(isInside)) {
      const counts = Object.values(span.counts).flat();
      const isAmong = (list) => without(counts, list).length === 0;
      if (counts.length > 1 && counts.every(Boolean) && isAmong(missing) && isAmong(leftOut))
        result.lost.push({ line: start, what: placeOf(span) });
    }
    if (kept.length > expected.length)
      result.added.push({
        line: start,
        end: starts[i + 1] ?? Infinity,
        what: `counts ${without(kept, expected)}`,
      });
  });
  return result;
}

/**
 * The first lines of the functions that clang itself miscounts. Where it splits an arc to count it, it may leave the
 * new block out of the graph, which then has a block that nothing leads to.
 */
export function miscountedByClang(notes) {
  const functions = [];
  for (const record of decodeNotes(notes, "program.gcno").records) {
    if (record.kind === "function") functions.push({ line: record.startLine, from: [], to: [0] });
    if (record.kind !== "arcs") continue;
    functions.at(-1).from.push(record.block);
    functions.at(-1).to.push(...record.arcs.map(({ to }) => to));
  }
  return functions
    .filter(({ from, to }) => from.some((block) => !to.includes(block)))
    .map(({ line }) => line);
}
