import { functionId } from "../coverage/function-id.js";
import { addBranchCounts, ascending, inOrder, mergeInstances } from "../coverage/merge.js";
import {
  type BranchSet,
  type Condition,
  emptyFile,
  type FileCoverage,
  type FunctionCoverage,
  type Instance,
  type PathSet,
} from "../coverage/model.js";
import { NameSet } from "../gcno/names.js";
import type { Notes, NotesFunction } from "../gcno/notes.js";
import { LineSums } from "./line-sums.js";

/** The branch sets that one function has in one source, in the order that they were first seen. */
export interface Owner {
  id: string;
  source: number;
  sets: BranchSet[];
  /** How many of them there were before the function at hand, whose own sets are all on different lines. */
  earlier: number;
  /** Where the next set is likely to be: another object has the same ones in the same order. */
  next: number;
  /** The positions of the sets, once one was not among the `NEAR_SETS` from there. */
  byShape: Map<string, number> | undefined;
}

const NEAR_SETS = 32;

/** One definition of an assembler name. A function in both arms of an #ifdef has two. */
export interface Definition {
  fn: FunctionCoverage;
  owner: Owner;
  instance: Instance;
  column: number;
  other?: Definition;
}

interface SourceTally {
  file: FileCoverage;
  lines: LineSums;
  /** By the number of the name. */
  byName: Map<number, Definition>;
  /** The first definition of each function that may have several instances. */
  byId: Map<string, Definition>;
  /** Of code that was inlined or included from here. */
  guests: Map<string | number, Owner>;
  /** The length at which the file's conditions and paths are next merged. */
  compactAt: number;
}

/** Sums the counts of object after object. Its memory follows the size of the sources, not of the build. */
export class CoverageBuilder {
  private readonly numbers = new Map<string, number>();
  private readonly sources: SourceTally[] = [];
  /** Most functions of a C++ object have been seen in another, and their names need not be decoded again. */
  private readonly names = new NameSet();

  constructor(private readonly foldInstances: boolean) {}

  /** The number by which the other methods know a source. */
  sourceNumber(path: string): number {
    if (!this.numbers.has(path)) {
      this.numbers.set(path, this.sources.length);
      this.sources.push({
        file: emptyFile(path),
        lines: new LineSums(),
        byName: new Map(),
        byId: new Map(),
        guests: new Map(),
        compactAt: 1024,
      });
    }
    return this.numbers.get(path)!;
  }

  pathOf(source: number): string {
    return this.sources[source].file.path;
  }

  addLine(source: number, line: number, count: number): void {
    this.sources[source].lines.add(line, count);
  }

  /** Adds calls to a function. */
  addFunction(source: number, { functionNames }: Notes, place: NotesFunction, count: number): Definition {
    const name = this.names.numberOf(
      functionNames.view,
      functionNames.startOf(place.name),
      functionNames.endOf(place.name),
    );
    let definition = this.sources[source].byName.get(name);
    while (definition && (definition.fn.line !== place.startLine || definition.column !== place.startColumn))
      definition = definition.other;
    definition ??= this.define(source, name, place);
    const { fn, instance, owner } = definition;
    instance.count += count;
    fn.count += count;
    if (place.endLine > fn.endLine) fn.endLine = place.endLine;
    owner.earlier = owner.sets.length;
    owner.next = 0;
    return definition;
  }

  /** The owner of the branches that the function `id` has on a line outside it. With an empty `id`, any function. */
  guestOwner(source: number, line: number, id: string): Owner {
    const { guests } = this.sources[source];
    const key = id === "" ? line : `${line} ${id}`;
    if (!guests.has(key)) guests.set(key, newOwner(id, source));
    const owner = guests.get(key)!;
    owner.earlier = owner.sets.length;
    return owner;
  }

  /** Adds the first `length` of `counts`, which stays the caller's. */
  addBranches(
    owner: Owner,
    line: number,
    counts: readonly (number | null)[],
    length: number,
    throws: number[],
  ): void {
    const at = findSet(owner, line, length);
    if (at < 0) {
      const set = { line, owner: owner.id, block: 0, counts: counts.slice(0, length), throws };
      this.sources[owner.source].file.branches.push(set);
      owner.sets.push(set);
      return;
    }
    const set = owner.sets[at];
    for (let i = 0; i < length; i++) set.counts[i] = addBranchCounts(set.counts[i], counts[i]);
    if (throws.length > 0 && throws.some((branch, i) => branch !== set.throws[i]))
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
    const files = this.sources.map(({ file, lines }) => {
      for (const fn of file.functions) {
        if (fn.instances.length === 1) continue;
        fn.instances = mergeInstances(fn.instances);
        fn.name = fn.instances[0].name;
      }
      // clang gives line 0 to the functions that it makes up.
      return inOrder({
        ...file,
        lines: lines.finish(),
        functions: file.functions.filter((fn) => fn.line > 0),
      });
    });
    return files.filter((file) => file.lines.numbers.length + file.functions.length > 0);
  }

  private define(
    source: number,
    nameNumber: number,
    { startLine: line, startColumn: column }: NotesFunction,
  ): Definition {
    const { byName, byId, file } = this.sources[source];
    const name = this.names.list.text(nameNumber);
    const id = this.foldInstances ? functionId(name, line, column) : name;
    const instance = { name, count: 0 };
    const first = id === name ? undefined : byId.get(id);
    const other = byName.get(nameNumber);
    let definition: Definition;
    if (first?.fn.line === line) {
      definition = { fn: first.fn, owner: first.owner, instance, column, other };
      first.fn.instances.push(instance);
    } else {
      const fn = { id, name, line, endLine: 0, count: 0, instances: [instance] };
      definition = { fn, owner: newOwner(id, source), instance, column, other };
      file.functions.push(fn);
      if (id !== name) byId.set(id, definition);
    }
    byName.set(nameNumber, definition);
    return definition;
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
}

/** The position of the owner's earlier set of this shape, or -1. */
function findSet(owner: Owner, line: number, length: number): number {
  const { sets, earlier, next } = owner;
  for (let tried = 0; tried < earlier && tried < NEAR_SETS; tried++) {
    const at = (next + tried) % earlier;
    if (sets[at].line === line && sets[at].counts.length === length) return at;
  }
  if (earlier <= NEAR_SETS) return -1;
  const byShape = (owner.byShape ??= new Map<string, number>());
  for (let at = byShape.size; at < earlier; at++)
    byShape.set(`${sets[at].line} ${sets[at].counts.length}`, at);
  return byShape.get(`${line} ${length}`) ?? -1;
}

function newOwner(id: string, source: number): Owner {
  return { id, source, sets: [], earlier: 0, next: 0, byShape: undefined };
}
