import { findGeneratedBranches } from "../flow/generated.js";
import { ARC_BRANCH, ARC_THROW, FlowGraph } from "../flow/graph.js";
import { findGroups } from "../flow/groups.js";
import { LineTable } from "../flow/lines.js";
import { type ConditionOutcomes, conditionsOf, pathsTaken } from "../flow/outcomes.js";
import { solveFlow } from "../flow/solve.js";
import { WRITTEN } from "../flow/unwinding.js";
import type { FunctionCounts } from "../gcda/counts.js";
import { ENTRY_BLOCK, functionName, type Notes, type NotesFunction } from "../gcno/notes.js";
import type { CoverageBuilder, Owner } from "./builder.js";
import type { Run } from "./load.js";
import { PlainCode } from "./plain-code.js";

export interface Counting {
  /** Keep the branches that the compiler adds for exceptions and their clean-up. */
  exceptionBranches: boolean;
  /** Keep apart template instances, constructor variants and inlined copies. */
  separateInstances: boolean;
}

const CPP_SOURCE = /\.(cc|cpp|cxx|c\+\+|C)$/;

/** Solves the functions of one object after another, and adds their counts to a builder. */
export class ObjectCounter {
  private readonly graph = new FlowGraph();
  private readonly lines = new LineTable();
  private readonly plainCode = new PlainCode((source) => this.builder.pathOf(source));
  /** For the function at hand: the kind of each block, where some are the compiler's, and whether to ask its source too. */
  private kinds: Uint8Array | undefined;
  private readsSource = false;
  private sources: Int32Array = new Int32Array(0);
  private addsUp = true;

  constructor(
    private readonly builder: CoverageBuilder,
    private readonly counting: Counting,
  ) {}

  /**
   * `sources` gives the builder's number for each source of the notes, or -1 for one to leave out.
   * Returns false if the counts do not add up.
   */
  add(notes: Notes, sources: Int32Array, run: Run | undefined): boolean {
    const { lines, builder } = this;
    this.sources = sources;
    this.addsUp = true;
    lines.clear();
    // Unlike gcov, clang's own tool counts the functions that the compiler made.
    const keepsArtificial = notes.clang && this.counting.separateInstances;
    const grouped = findGroups(notes.functions, sources);
    for (let i = 0; i < notes.functions.length; i++) {
      const fn = notes.functions[i];
      if (
        (fn.artificial && !keepsArtificial) ||
        (run && fn.counterCount === 0) ||
        !hasWantedLines(notes, fn, sources)
      )
        continue;
      this.addFunction(notes, fn, grouped[i] === 1, run, run?.matched[i]);
    }
    for (let slot = 0; slot < lines.size; slot++)
      builder.addLine(lines.sourceAt(slot), lines.lineAt(slot), this.clamped(lines.countAt(slot)));
    return this.addsUp;
  }

  private addFunction(
    notes: Notes,
    fn: NotesFunction,
    grouped: boolean,
    run?: Run,
    found?: FunctionCounts,
  ): void {
    const { lines, builder, sources } = this;
    const graph = this.graph.load(notes, fn);
    if (run && solveFlow(graph, run.counts, found) !== "sound") this.addsUp = false;
    lines.add(graph, sources, grouped);
    const source = sources[fn.source];
    const name = source >= 0 || this.counting.separateInstances ? functionName(notes, fn) : "";
    const owner =
      source >= 0
        ? builder.addFunction(source, name, fn, this.clamped(graph.blockCounts[ENTRY_BLOCK]))
        : { id: name, sets: [], slots: [], next: 0 };
    this.readsSource =
      !this.counting.exceptionBranches &&
      source >= 0 &&
      (name.startsWith("_Z") || CPP_SOURCE.test(builder.pathOf(source)));
    const isClosingBrace = (line: number): boolean =>
      this.readsSource && this.plainCode.isClosingBrace(source, line);
    this.kinds = this.counting.exceptionBranches ? undefined : findGeneratedBranches(graph, isClosingBrace);
    const conditions = fn.conditions.length > 0 ? conditionsOf(fn, run?.counts, found) : undefined;
    for (let i = 0; i < lines.anchoredCount; i++) {
      this.addBranches(lines.anchoredSlots[i], owner);
      if (conditions) this.addConditions(lines.anchoredSlots[i], owner, conditions);
    }
    if (fn.pathCount > 0 && source >= 0) {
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

  private addBranches(slot: number, owner: Owner): void {
    const { lines, graph } = this;
    const { firstArc, flags, arcCounts } = graph;
    let counts: (number | null)[] | undefined;
    let throws: number[] | undefined;
    let takenByCompiler = -1;
    for (let anchor = lines.firstAnchor[slot]; anchor >= 0; anchor = lines.nextAnchor[anchor]) {
      const block = lines.anchorBlock[anchor];
      if (!lines.anchorDecides[anchor]) continue;
      let written: boolean | undefined;
      for (let arc = firstArc[block]; arc < firstArc[block + 1]; arc++) {
        if (!(flags[arc] & ARC_BRANCH)) continue;
        if (!(written ??= this.isWritten(block, slot))) {
          if (arcCounts[arc] > 0 && (takenByCompiler < 0 || flags[arc] & ARC_THROW)) takenByCompiler = arc;
          continue;
        }
        counts ??= [];
        if (flags[arc] & ARC_THROW) (throws ??= []).push(counts.length);
        counts.push(
          graph.blockCounts[block] === 0 && arcCounts[arc] === 0 ? null : this.clamped(arcCounts[arc]),
        );
      }
    }
    if (!counts) return;
    const [source, line] = [lines.sourceAt(slot), lines.lineAt(slot)];
    const lineOwner = this.ownerOf(source, line, owner);
    // The line was left before any decision on it. See `withoutSpareExits`.
    if (takenByCompiler >= 0 && lineOwner === owner && !counts.some(Boolean)) {
      this.builder.addBranches(
        lineOwner,
        source,
        line,
        [arcCounts[takenByCompiler]],
        flags[takenByCompiler] & ARC_THROW ? [0] : [],
      );
    }
    this.builder.addBranches(lineOwner, source, line, counts, throws ?? []);
  }

  private addConditions(slot: number, owner: Owner, conditions: Map<number, ConditionOutcomes>): void {
    const { lines } = this;
    const [source, line] = [lines.sourceAt(slot), lines.lineAt(slot)];
    let index = 0;
    for (let anchor = lines.firstAnchor[slot]; anchor >= 0; anchor = lines.nextAnchor[anchor]) {
      const block = lines.anchorBlock[anchor];
      const outcomes = conditions.get(block);
      if (!outcomes?.terms || !this.isWritten(block, slot)) continue;
      const perTerm = (bits: bigint): boolean[] =>
        Array.from({ length: outcomes.terms }, (_, term) => ((bits >> BigInt(term)) & 1n) === 1n);
      this.builder.addCondition(source, {
        line,
        owner: this.ownerOf(source, line, owner).id,
        index: index++,
        coveredTrue: perTerm(outcomes.coveredTrue),
        coveredFalse: perTerm(outcomes.coveredFalse),
      });
    }
  }

  private isWritten(block: number, slot: number): boolean {
    if (this.kinds && this.kinds[block] !== WRITTEN) return false;
    if (!this.readsSource || !this.plainCode.isPlainLine(this.lines.sourceAt(slot), this.lines.lineAt(slot)))
      return true;
    return !this.plainCode.isPlainBlock(this.graph, block, this.sources);
  }

  /** Branches outside the function's own lines were inlined into it, and are summed with the other copies. */
  private ownerOf(source: number, line: number, owner: Owner): Owner {
    const { fn, notes } = this.graph;
    const inRange = notes.clang || fn.endLine === 0 || (line >= fn.startLine && line <= fn.endLine);
    const isOwn = this.counting.separateInstances || (source === this.sources[fn.source] && inRange);
    return isOwn ? owner : this.builder.inlinedOwner(source, line);
  }

  private clamped(count: number): number {
    if (count >= 0) return count;
    this.addsUp = false;
    return 0;
  }
}

function hasWantedLines({ locations }: Notes, fn: NotesFunction, sources: Int32Array): boolean {
  if (sources[fn.source] >= 0) return true;
  if (!fn.foreignLines) return false;
  for (let at = fn.locationsStart; at < fn.locationsEnd; at += 3 + locations[at + 2])
    if (sources[locations[at + 1]] >= 0) return true;
  return false;
}
