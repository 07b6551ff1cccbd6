// Compares the report of a random program with what was worked out for it.
import { decodeNotes } from "../../../dist/index.js";

const placeOf = ({ line, column, endLine, endColumn }) => `${line}:${column}-${endLine}:${endColumn}`;

/** Without the two branches of each call that may throw. */
const countsOfTests = ({ counts, throws }) =>
  counts.filter((_, i) => !throws.includes(i) && !throws.includes(i + 1)).map(Number);

const countsOf = ({ counts = {} }) => Object.values(counts).flat();

/** The items of `list` that are left when each of `others` has taken one that is equal to it. */
function without(list, others) {
  const rest = [...list];
  for (const other of others) if (rest.includes(other)) rest.splice(rest.indexOf(other), 1);
  return rest;
}

/** What is wrong with the name of a branch, if anything. */
function faultOf(outcome, count, span, isExact) {
  // Of a library's macro only the place is known.
  if (span?.isLibrary)
    return ["macro", "catch"].includes(outcome.kind) ? undefined : "a term in a library's macro";
  let expected = [span?.counts[outcome.kind]].flat();
  if (outcome.when !== undefined) expected = expected.filter((_, i) => i % 2 === Number(outcome.when));
  return expected.some((each) => (isExact ? each === count : each >= count))
    ? undefined
    : `${outcome.kind} at ${placeOf(outcome)} is ${count}, not ${expected}`;
}

function showsMiss({ lines, branches, functions }, first, last) {
  const isWithin = (line) => line >= first && line <= last;
  return (
    lines.numbers.some((line, i) => isWithin(line) && lines.counts[i] === 0) ||
    branches.some(({ line, counts }) => isWithin(line) && !counts.every(Boolean)) ||
    functions.some(({ line, count }) => isWithin(line) && count === 0)
  );
}

/**
 * `file` is the program's source in a report, and `everything` the same with `exceptionBranches`. Gives the faults,
 * each with the first line of what it is about, and how many branches have a name. In the functions around the
 * lines `miscounted`, a count may be too low.
 */
export function compareWithWritten({ written, probes }, file, everything, miscounted) {
  const result = { wrong: [], lost: [], hidden: [], added: [], unnamed: [], named: 0, neverRan: 0 };
  const byPlace = new Map(written.map((span) => [placeOf(span), span]));
  // An optimizer may find that code cannot run.
  const wasCompiled = ({ line }) => everything.lines.numbers.includes(line);
  const starts = file.functions.filter(({ name }) => /^(_Z\d+)?f\d/.test(name)).map(({ line }) => line);
  starts.forEach((start, i) => {
    const end = starts[i + 1] ?? Infinity;
    const isInside = ({ line }) => line >= start && line < end;
    const isExact = !miscounted.some((line) => isInside({ line }));
    for (const { line, counts, outcomes } of file.branches.filter(isInside)) {
      counts.forEach((count, i) => {
        if (!outcomes[i]) return result.unnamed.push({ line });
        const what = faultOf(outcomes[i], count ?? 0, byPlace.get(placeOf(outcomes[i])), isExact);
        if (what) result.wrong.push({ line, what });
        else result.named++;
      });
    }
    for (const probe of probes.filter((each) => isInside(each) && each.runs === 0 && wasCompiled(each))) {
      result.neverRan++;
      // Where its statement was never reached, the miss may show anywhere before it.
      const { line, runs } = probe.statement;
      if (!showsMiss(file, runs > 0 ? line : start, probe.endLine)) result.hidden.push({ line: probe.line });
    }
    // Without a name, a branch is known only by its function and its count.
    const countsIn = ({ branches }) => branches.filter(isInside).flatMap(countsOfTests);
    const spans = written.filter(isInside);
    const expected = spans.filter(({ isLibrary, isHandler }) => !isLibrary && !isHandler).flatMap(countsOf);
    const [kept, compiled] = [countsIn(file), countsIn(everything)];
    // What the compiler did without is not lost. Two counts of 0 are too common to tell a test by.
    const [missing, leftOut] = [without(expected, kept), without(compiled, kept)];
    for (const span of spans.filter(({ isLibrary }) => !isLibrary)) {
      const counts = countsOf(span);
      const isAmong = (list) => without(counts, list).length === 0;
      const isTold = span.mayFold ? counts.every(Boolean) : counts.some(Boolean);
      if (counts.length > 1 && isTold && isAmong(missing) && isAmong(leftOut))
        result.lost.push({ line: start, what: placeOf(span) });
    }
    const optional = spans.reduce(
      (sum, { isLibrary, isHandler }) => sum + (isLibrary ? 2 : isHandler ? 1 : 0),
      0,
    );
    if (kept.length > expected.length + optional)
      result.added.push({ line: start, end, what: `counts ${without(kept, expected)}` });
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
