import { modelCount } from "../coverage/model.js";
import { findGeneratedBranches } from "../flow/generated.js";
import { ARC_BRANCH, ARC_THROW, type FlowGraph } from "../flow/graph.js";
import type { LineTable } from "../flow/lines.js";
import type { ConditionOutcomes } from "../flow/outcomes.js";
import { WRITTEN } from "../flow/unwinding.js";
import type { CoverageBuilder, Owner } from "./builder.js";
import { PlainCode } from "./plain-code.js";

export interface Counting {
  /** Keep the branches that the compiler adds for exceptions and their clean-up. */
  exceptionBranches: boolean;
  /** Keep apart template instances, constructor variants and inlined copies. */
  separateInstances: boolean;
}

const CPP_SOURCE = /\.(cc|cpp|cxx|c\+\+|C)$/;
/** Shared by most sets, and never changed. */
const NO_THROWS: number[] = [];

/** Adds the branches and conditions of the function that `graph` and `lines` hold to a builder. */
export class DecisionCounter {
  private readonly plainCode: PlainCode;
  private readonly counts: (number | null)[] = [null];
  // For the function at hand:
  private name = "";
  private owner: Owner | undefined;
  private sources: Int32Array = new Int32Array(0);
  private kinds: Uint8Array | undefined;
  private readsSource = false;

  constructor(
    private readonly graph: FlowGraph,
    private readonly lines: LineTable,
    private readonly builder: CoverageBuilder,
    private readonly counting: Counting,
  ) {
    this.plainCode = new PlainCode((source) => builder.pathOf(source));
  }

  /** `owner` is undefined for a function whose own source is left out. `sources` is as for `LineTable.add`. */
  add(
    name: string,
    owner: Owner | undefined,
    sources: Int32Array,
    conditions?: Map<number, ConditionOutcomes>,
  ): void {
    const { lines, graph } = this;
    const { exceptionBranches } = this.counting;
    if (!graph.hasTests && !(exceptionBranches && graph.hasThrows) && !conditions) return;
    this.plainCode.nextFunction();
    this.name = name;
    this.owner = owner;
    this.sources = sources;
    this.readsSource =
      !exceptionBranches &&
      owner !== undefined &&
      (name.startsWith("_Z") || CPP_SOURCE.test(this.builder.pathOf(owner.source)));
    this.kinds = exceptionBranches ? undefined : findGeneratedBranches(graph, this.isClosingBrace);
    for (let i = 0; i < lines.anchoredCount; i++) {
      this.addBranches(lines.anchoredSlots[i]);
      if (conditions) this.addConditions(lines.anchoredSlots[i], conditions);
    }
  }

  private readonly isClosingBrace = (line: number): boolean =>
    this.readsSource && this.plainCode.isClosingBrace(this.owner!.source, line);

  private addBranches(slot: number): void {
    const { lines, graph, counts } = this;
    const { firstArc, flags, arcCounts } = graph;
    let length = 0;
    let throws = NO_THROWS;
    let anyTaken = false;
    let takenByCompiler = -1;
    for (let anchor = lines.firstAnchor[slot]; anchor >= 0; anchor = lines.nextAnchor[anchor]) {
      const block = lines.anchorBlock[anchor];
      const start = firstArc[block];
      const end = firstArc[block + 1];
      if (end - start < 2 || !lines.anchorDecides[anchor]) continue;
      let written: boolean | undefined;
      for (let arc = start; arc < end; arc++) {
        if (!(flags[arc] & ARC_BRANCH)) continue;
        const count = arcCounts[arc];
        if ((written ??= this.isWritten(block, slot))) {
          if (flags[arc] & ARC_THROW) (throws = throws === NO_THROWS ? [] : throws).push(length);
          counts[length++] = count === 0 && graph.blockCounts[block] === 0 ? null : modelCount(count);
          if (count > 0) anyTaken = true;
        } else if (count > 0 && (takenByCompiler < 0 || flags[arc] & ARC_THROW)) takenByCompiler = arc;
      }
    }
    if (length === 0) return;
    const owner = this.ownerOf(slot);
    this.builder.addBranches(owner, lines.lineAt(slot), counts, length, throws);
    // The line was left before any decision on it. See `withoutSpareExits`.
    if (takenByCompiler >= 0 && !anyTaken && owner === this.owner) {
      counts[0] = modelCount(arcCounts[takenByCompiler]);
      this.builder.addBranches(
        owner,
        lines.lineAt(slot),
        counts,
        1,
        flags[takenByCompiler] & ARC_THROW ? [0] : NO_THROWS,
      );
    }
  }

  private addConditions(slot: number, conditions: Map<number, ConditionOutcomes>): void {
    const { lines } = this;
    let index = 0;
    for (let anchor = lines.firstAnchor[slot]; anchor >= 0; anchor = lines.nextAnchor[anchor]) {
      const block = lines.anchorBlock[anchor];
      const outcomes = conditions.get(block);
      if (!outcomes?.terms || !this.isWritten(block, slot)) continue;
      const perTerm = (bits: bigint): boolean[] =>
        Array.from({ length: outcomes.terms }, (_, term) => ((bits >> BigInt(term)) & 1n) === 1n);
      this.builder.addCondition(lines.sourceAt(slot), {
        line: lines.lineAt(slot),
        owner: this.ownerOf(slot).id,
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
  private ownerOf(slot: number): Owner {
    const { owner } = this;
    const { fn, notes } = this.graph;
    const { separateInstances } = this.counting;
    const source = this.lines.sourceAt(slot);
    const line = this.lines.lineAt(slot);
    const inRange =
      separateInstances || notes.clang || fn.endLine === 0 || (line >= fn.startLine && line <= fn.endLine);
    return owner?.source === source && inRange
      ? owner
      : this.builder.guestOwner(source, line, separateInstances ? this.name : "");
  }
}
