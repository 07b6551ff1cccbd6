import { functionId } from "../coverage/function-id.js";
import { addBranchCounts, ascending, compareText, inOrder } from "../coverage/merge.js";
import {
  type BranchSet,
  type Condition,
  emptyFile,
  type FileCoverage,
  type FunctionCoverage,
  type Instance,
  type PathSet,
} from "../coverage/model.js";
import { LineIndex } from "../flow/line-index.js";
import { grown } from "../wire/grow.js";

/** A function, or all instances of one, while it is being summed. */
export interface FunctionTally {
  coverage: FunctionCoverage;
  owner: Owner;
}

/** The branch sets of one function, in the order that they were first seen, with the slot of each one's line. */
export interface Owner {
  id: string;
  sets: BranchSet[];
  slots: number[];
  /** Where the next set is likely to be: another object has the same ones in the same order. */
  next: number;
}

interface SourceTally {
  file: FileCoverage;
  /** By assembler name. A function in both arms of an #ifdef has an entry for each. */
  instances: Map<string, { tally: FunctionTally; instance: Instance }[]>;
  /** By id and line, where instances are folded. */
  functions: Map<string, FunctionTally>;
  /** The length at which the file's conditions and paths are next merged. */
  compactAt: number;
}

/** Sums the counts of object after object. Its memory follows the size of the sources, not of the build. */
export class CoverageBuilder {
  private readonly numbers = new Map<string, number>();
  private readonly sources: SourceTally[] = [];
  private readonly index = new LineIndex();
  private counts = new Float64Array(1024);
  /** Per slot, whether any function has branches there yet. */
  private branching = new Uint8Array(1024);
  private readonly inlined = new Map<number, Owner>();

  constructor(private readonly foldInstances: boolean) {}

  /** The number by which the other methods know a source. */
  sourceNumber(path: string): number {
    if (!this.numbers.has(path)) {
      this.numbers.set(path, this.sources.length);
      this.sources.push({
        file: emptyFile(path),
        instances: new Map(),
        functions: new Map(),
        compactAt: 1024,
      });
    }
    return this.numbers.get(path)!;
  }

  pathOf(source: number): string {
    return this.sources[source].file.path;
  }

  addLine(source: number, line: number, count: number): void {
    const slot = this.slotOf(source, line);
    this.counts[slot] += count;
  }

  /** Adds calls to a function, and gives the owner of its branches. */
  addFunction(
    source: number,
    name: string,
    place: { startLine: number; startColumn: number; endLine: number },
    count: number,
  ): Owner {
    const { instances } = this.sources[source];
    let definitions = instances.get(name);
    if (!definitions) instances.set(name, (definitions = []));
    let known = definitions.find(({ tally }) => tally.coverage.line === place.startLine);
    if (!known) {
      const id = this.foldInstances ? functionId(name, place.startLine, place.startColumn) : name;
      known = { tally: this.functionTally(source, id, place.startLine), instance: { name, count: 0 } };
      known.tally.coverage.instances.push(known.instance);
      definitions.push(known);
    }
    const { coverage, owner } = known.tally;
    known.instance.count += count;
    coverage.count += count;
    coverage.endLine = Math.max(coverage.endLine, place.endLine);
    owner.next = 0;
    return owner;
  }

  /** The owner of the branches that are on a line of one function and were inlined into others. */
  inlinedOwner(source: number, line: number): Owner {
    const slot = this.slotOf(source, line);
    if (!this.inlined.has(slot)) this.inlined.set(slot, { id: "", sets: [], slots: [], next: 0 });
    return this.inlined.get(slot)!;
  }

  /** Takes over `counts` and `throws`. */
  addBranches(owner: Owner, source: number, line: number, counts: (number | null)[], throws: number[]): void {
    const slot = this.slotOf(source, line);
    const at = this.branching[slot] ? findSet(owner, slot, counts.length) : -1;
    this.branching[slot] = 1;
    if (at < 0) {
      const set = { line, owner: owner.id, block: 0, counts, throws };
      this.sources[source].file.branches.push(set);
      owner.slots.push(slot);
      owner.next = owner.sets.push(set);
      return;
    }
    const set = owner.sets[at];
    for (let i = 0; i < counts.length; i++) set.counts[i] = addBranchCounts(set.counts[i], counts[i]);
    if (throws.some((branch, i) => branch !== set.throws[i]))
      set.throws = ascending(set.throws.concat(throws));
    owner.next = at + 1;
  }

  addCondition(source: number, condition: Condition): void {
    this.compacted(source).conditions.push(condition);
  }

  addPaths(source: number, paths: PathSet): void {
    this.compacted(source).paths.push(paths);
  }

  /** Every source that holds code, by its absolute path. */
  finish(): FileCoverage[] {
    this.distributeLines();
    for (const { file } of this.sources) {
      for (const fn of file.functions)
        fn.name = fn.instances.sort((a, b) => compareText(a.name, b.name))[0].name;
      // clang gives line 0 to the functions that it makes up.
      file.functions = file.functions.filter((fn) => fn.line > 0);
    }
    return this.sources
      .map(({ file }) => inOrder(file))
      .filter((file) => file.lines.numbers.length + file.functions.length > 0);
  }

  private slotOf(source: number, line: number): number {
    const slot = this.index.slotOf(source, line | 0);
    if (slot === this.counts.length) {
      this.counts = grown(this.counts, 0);
      this.branching = grown(this.branching, 0);
    }
    return slot;
  }

  private functionTally(source: number, id: string, line: number): FunctionTally {
    const { functions, file } = this.sources[source];
    const key = `${line} ${id}`;
    let tally = functions.get(key);
    if (!tally) {
      tally = {
        coverage: { id, name: "", line, endLine: 0, count: 0, instances: [] },
        owner: { id, sets: [], slots: [], next: 0 },
      };
      functions.set(key, tally);
      file.functions.push(tally.coverage);
    }
    return tally;
  }

  /** Conditions and paths are few, so they are appended, and merged whenever their number has doubled. */
  private compacted(source: number): FileCoverage {
    const tally = this.sources[source];
    const { file } = tally;
    if (file.conditions.length + file.paths.length >= tally.compactAt) {
      const { conditions, paths } = inOrder({
        ...emptyFile(file.path),
        conditions: file.conditions,
        paths: file.paths,
      });
      Object.assign(file, { conditions, paths });
      tally.compactAt += 2 * (conditions.length + paths.length);
    }
    return file;
  }

  /** Sorts the slots by source with a counting sort, and each source's lines natively. */
  private distributeLines(): void {
    const { size, scopes, lines } = this.index;
    const ends = new Int32Array(this.sources.length + 1);
    for (let slot = 0; slot < size; slot++) ends[scopes[slot] + 1]++;
    for (let source = 1; source < ends.length; source++) ends[source] += ends[source - 1];
    const sorted = new Uint32Array(size);
    for (let slot = 0; slot < size; slot++) sorted[ends[scopes[slot]]++] = lines[slot];
    this.sources.forEach(({ file }, source) => {
      const own = sorted.subarray(source === 0 ? 0 : ends[source - 1], ends[source]).sort();
      for (let i = 0; i < own.length; i++) {
        file.lines.numbers.push(own[i]);
        file.lines.counts.push(this.counts[this.index.slotOf(source, own[i] | 0)]);
      }
    });
  }
}

function findSet({ sets, slots, next }: Owner, slot: number, length: number): number {
  if (next < sets.length && slots[next] === slot && sets[next].counts.length === length) return next;
  for (let at = slots.indexOf(slot); at >= 0; at = slots.indexOf(slot, at + 1)) {
    if (sets[at].counts.length === length) return at;
  }
  return -1;
}
