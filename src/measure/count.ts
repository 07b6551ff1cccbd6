import { modelCount } from "../coverage/model.js";
import { FlowGraph } from "../flow/graph.js";
import { findGroups } from "../flow/groups.js";
import { LineTable } from "../flow/lines.js";
import { conditionsOf, pathsTaken } from "../flow/outcomes.js";
import { solveFlow } from "../flow/solve.js";
import type { FunctionCounts } from "../gcda/counts.js";
import { ENTRY_BLOCK, functionName, type Notes, type NotesFunction } from "../gcno/notes.js";
import type { CoverageBuilder } from "./builder.js";
import { type Counting, DecisionCounter } from "./decisions.js";
import type { Run } from "../build/load.js";

/** Solves the functions of one object after another, and adds their counts to a builder. */
export class ObjectCounter {
  private readonly graph = new FlowGraph();
  private readonly lines = new LineTable();
  private readonly decisions: DecisionCounter;
  private addsUp = true;

  constructor(
    private readonly builder: CoverageBuilder,
    private readonly counting: Counting,
  ) {
    this.decisions = new DecisionCounter(this.graph, this.lines, builder, counting);
  }

  /**
   * `sources` gives the builder's number for each source of the notes, or -1 for one to leave out.
   * Returns false if the counts do not add up.
   */
  add(notes: Notes, sources: Int32Array, run: Run | undefined): boolean {
    this.addsUp = true;
    this.lines.clear();
    // Unlike gcov, clang's own tool counts the functions that the compiler made.
    const keepsArtificial = notes.clang && this.counting.separateInstances;
    const grouped = findGroups(notes.functions, sources);
    for (let i = 0; i < notes.functions.length; i++) {
      const fn = notes.functions[i];
      const isCounted = (!fn.artificial || keepsArtificial) && (!run || fn.counterCount > 0);
      if (isCounted && hasWantedLines(notes, fn, sources))
        this.addFunction(notes, fn, sources, grouped[i] === 1, run, run?.matched[i]);
    }
    this.addLines();
    return this.addsUp;
  }

  private addFunction(
    notes: Notes,
    fn: NotesFunction,
    sources: Int32Array,
    grouped: boolean,
    run?: Run,
    found?: FunctionCounts,
  ): void {
    const { builder } = this;
    const graph = this.graph.load(notes, fn);
    if (run && solveFlow(graph, run.counts, found) !== "sound") this.addsUp = false;
    this.lines.add(graph, sources, grouped);
    const source = sources[fn.source];
    const definition =
      source >= 0
        ? builder.addFunction(source, notes, fn, this.clamped(graph.blockCounts[ENTRY_BLOCK]))
        : undefined;
    const owner = definition?.owner;
    const name =
      definition?.instance.name ?? (this.counting.separateInstances ? functionName(notes, fn) : "");
    this.decisions.add(
      name,
      owner,
      sources,
      fn.conditions.length > 0 ? conditionsOf(fn, run?.counts, found) : undefined,
    );
    if (owner && fn.pathCount > 0) {
      const covered = pathsTaken(fn, run?.counts, found);
      builder.addPaths(source, {
        line: fn.startLine,
        owner: owner.id,
        cfgChecksum: fn.cfgChecksum,
        total: fn.pathCount,
        covered,
      });
    }
  }

  private addLines(): void {
    const { lines, builder } = this;
    for (let slot = 0; slot < lines.size; slot++)
      builder.addLine(lines.sourceAt(slot), lines.lineAt(slot), this.clamped(lines.countAt(slot)));
  }

  private clamped(count: number): number {
    if (count < 0) this.addsUp = false;
    return modelCount(count);
  }
}

function hasWantedLines({ locations }: Notes, fn: NotesFunction, sources: Int32Array): boolean {
  if (sources[fn.source] >= 0) return true;
  if (!fn.foreignLines) return false;
  for (let at = fn.locationsStart; at < fn.locationsEnd; at += 3 + locations[at + 2])
    if (sources[locations[at + 1]] >= 0) return true;
  return false;
}
