// Checks one counts file against its notes.
import { FlowGraph } from "../../flow/graph.js";
import { solveFlow } from "../../flow/solve.js";
import { COUNTER_ARCS, type Counts, type FunctionCounts, spanOf } from "../../gcda/counts.js";
import { matchCounts, StaleCountsError } from "../../gcda/match.js";
import { functionName, type Notes } from "../../gcno/notes.js";
import { type FunctionChanges, type Finding, listed } from "./findings.js";

/** Throws a `FormatError` for counts that the notes show to be cut short. */
export function checkCounts(notes: Notes, counts: Counts, graph = new FlowGraph()): Finding[] {
  try {
    return checkFlow(notes, counts, matchCounts(notes, counts), graph);
  } catch (error) {
    if (!(error instanceof StaleCountsError)) throw error;
    return [staleFinding(notes, counts, error.reason.replace(/^stale: /, ""))];
  }
}

function checkFlow(
  notes: Notes,
  counts: Counts,
  matched: (FunctionCounts | undefined)[],
  graph: FlowGraph,
): Finding[] {
  const negative: string[] = [];
  const unsolvable: Finding[] = [];
  notes.functions.forEach((fn, i) => {
    const flow = solveFlow(graph.load(notes, fn), counts, matched[i]);
    if (flow === "sound") return;
    const name = functionName(notes, fn);
    if (flow === "negative") negative.push(name);
    else {
      const message = `the counters of ${name} do not determine all its arcs (at byte ${fn.offset})`;
      unsolvable.push({
        kind: "damaged",
        file: notes.file,
        message,
        offset: fn.offset,
        functions: [name],
      });
    }
  });
  if (negative.length === 0) return unsolvable;
  const message = `an arc comes out negative in ${listed(negative)}`;
  return [...unsolvable, { kind: "flow", file: counts.file, message, functions: negative }];
}

function staleFinding(notes: Notes, counts: Counts, reason: string): Finding {
  const changes = changesSince(counts, notes);
  const { moved, changedShape, added, removed } = changes;
  const [was, is] = [counts, notes].map(({ header }) => header.version.text);
  const parts = [
    was !== is && `its version is ${was}, and that of the notes ${is}`,
    changedShape.length > 0 && `changed shape: ${listed(changedShape)}`,
    moved.length > 0 && `moved: ${listed(moved)}`,
    added.length > 0 && `new: ${listed(added)}`,
    removed > 0 && `functions gone: ${removed}`,
  ].filter(Boolean);
  const message = [reason, ...(parts.length > 0 ? parts : ["no function has moved or changed shape"])].join(
    "; ",
  );
  return { kind: "stale", file: counts.file, message, changes };
}

/**
 * The lineno checksum covers a function's file, line and name, and the cfg checksum its graph. clang differs:
 * its ident is a mere position, and its cfg checksum is that of the whole file.
 */
function changesSince(counts: Counts, notes: Notes): FunctionChanges {
  const unclaimed = new Map(counts.functions.map((fn) => [fn.ident, fn]));
  const byPlace = new Map(counts.functions.map((fn) => [fn.linenoChecksum, fn]));
  const claim = (found: FunctionCounts | undefined): FunctionCounts | undefined =>
    found && unclaimed.delete(found.ident) ? found : undefined;
  const unmoved = notes.functions.map((fn) => claim(byPlace.get(fn.linenoChecksum)));
  const changes: FunctionChanges = { moved: [], changedShape: [], added: [], removed: 0 };
  notes.functions.forEach((fn, i) => {
    const name = functionName(notes, fn);
    const old = unmoved[i] ?? claim(unclaimed.get(fn.ident));
    if (!old) {
      if (fn.counterCount > 0) changes.added.push(name);
      return;
    }
    const counters = spanOf(old, COUNTER_ARCS)?.length ?? fn.counterCount;
    if (counters !== fn.counterCount || (!notes.clang && old.cfgChecksum !== fn.cfgChecksum))
      changes.changedShape.push(name);
    if (old.linenoChecksum !== fn.linenoChecksum) changes.moved.push(name);
  });
  return { ...changes, removed: unclaimed.size };
}
