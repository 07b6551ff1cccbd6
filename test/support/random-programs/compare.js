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

/** Where a test may have been compiled without a branch, fewer runs than this could be another test's by chance. */
const TELLING_RUNS = 20;

/** The counts of a span's tests, each as a key that does not depend on which of its two branches comes first. */
function pairsOf(span) {
  const counts = countsOf(span);
  return Array.from({ length: counts.length >> 1 }, (_, i) => pairKey(counts[2 * i], counts[2 * i + 1]));
}

const pairKey = (a, b) => `${Math.min(a, b)} ${Math.max(a, b)}`;

/** How many tests on the lines of a statement have the counts `key`. */
function timesListed({ branches }, { line: first, endLine: last }, key) {
  let times = 0;
  for (const set of branches.filter(({ line }) => line >= first && line <= last)) {
    const counts = countsOfTests(set);
    for (let i = 0; i + 1 < counts.length; i++) {
      if (pairKey(counts[i], counts[i + 1]) !== key) continue;
      times++;
      i++;
    }
  }
  return times;
}

/**
 * The written tests that the report has left out. A branch without a name is known only by its counts, so a test is lost
 * if its statement lists those too few times, though `everything` lists them more often. `isSure` says whether a span
 * certainly has its branches.
 */
function lostTests(spans, file, everything, isSure) {
  return spans.filter((span) =>
    pairsOf(span).some((key) => {
      const [fewer, more] = key.split(" ").map(Number);
      if (isSure(span) ? more === 0 : fewer === 0 || fewer + more < TELLING_RUNS) return false;
      const alike = spans.filter((other) => other.within === span.within && isSure(other)).flatMap(pairsOf);
      const needed = Math.max(1, alike.filter((other) => other === key).length);
      const kept = timesListed(file, span.within, key);
      return kept < needed && kept < timesListed(everything, span.within, key);
    }),
  );
}

/**
 * `file` is the program's source in a report, and `everything` the same with `exceptionBranches`. Gives the faults,
 * each with the first line of what it is about, and how many branches have a name. In the functions around the
 * lines `miscounted`, a count may be too low, and then tells no test from another. `object` has the bytes of the compiled source.
 */
export function compareWithWritten(
  { written, probes },
  file,
  everything,
  { miscounted, object, isClang, isOptimized },
) {
  const result = { wrong: [], lost: [], hidden: [], added: [], unnamed: [], named: 0, neverRan: 0 };
  const byPlace = new Map(written.map((span) => [placeOf(span), span]));
  const wasCompiled = ({ line, callee }) =>
    callee ? object.includes(callee) : everything.lines.numbers.includes(line);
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
      const { line, runs } = probe.within;
      // The test of an inlined function is shown on the last line that the caller has in its block.
      const first = isOptimized ? (file.lines.numbers.findLast((other) => other < line) ?? line) : line;
      if (!showsMiss(file, runs > 0 ? first : start, probe.endLine)) result.hidden.push({ line: probe.line });
    }
    const spans = written.filter(isInside);
    const own = spans.filter(({ isLibrary, isHandler }) => !isLibrary && !isHandler);
    // Where clang works a condition out as a value, it has no branch for the last term.
    const isSure = ({ mayFold, isLastTerm }) => !isOptimized && !mayFold && !(isClang && isLastTerm);
    for (const span of isExact ? lostTests(own, file, everything, isSure) : [])
      result.lost.push({ line: span.line, what: placeOf(span) });
    const [expected, kept] = [own.flatMap(countsOf), file.branches.filter(isInside).flatMap(countsOfTests)];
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
