// The build's counts are those of the suite as it is now: of the tests that have just run, and of the others as far as
// their records still hold. This keeps the account.
import { orDamage } from "../../base/error.js";
import { isCountsName } from "../../build/find.js";
import { withoutSuffix } from "../../build/records/depfile.js";
import type { SuiteTest } from "../../coverage/model.js";
import { isWithin } from "../../io/paths.js";
import type { BuildCounts } from "../counting/build-counts.js";
import { underUsersPrefix } from "../counting/objects.js";
import type { CountedUnits } from "../counting/units.js";
import { findBuildFiles, isProfileName } from "../project/files.js";
import { latestTimeOf, profilesFolderOf } from "../records/folder.js";
import { standingsIn, timeOfLastRun, writeLastRun } from "../records/last-run.js";
import type { TestRecord } from "../records/record.js";
import type { RecordStore } from "../records/store.js";
import type { ListedTest } from "../runners/runner.js";
import type { Recorder } from "./recorder.js";

export interface Accounting {
  store: RecordStore;
  units: CountedUnits;
  counts: BuildCounts;
  tests: readonly ListedTest[];
  /** Whether they are tests of the build's own runner, and whether it has no others. */
  listed: boolean;
  isWhole: boolean;
  /** The names of those that a selection has found necessary. */
  chosen?: ReadonlySet<string>;
  /** Gives the names of those among some records whose code has been compiled differently since. */
  overtaken: (records: readonly TestRecord[]) => Set<string>;
}

export class Standings {
  /** The tests that are not to run, and whose counts no longer hold. */
  readonly overtaken = new Set<string>();
  /** By name: how this run has changed the account. Undefined for a test that is gone. */
  private readonly changes = new Map<string, SuiteTest | undefined>();
  private readonly names: Set<string>;
  private readonly toRun: ReadonlySet<string>;
  /** The record of a test of the user's own, which is taken away while it runs so that no other run counts it. */
  private withdrawn: TestRecord[] = [];
  /** What last-run.json said when it was last read. */
  private known = new Map<string, SuiteTest>();
  private carried: TestRecord[] = [];
  /** The time of last-run.json as this run found or left it, and whether another run has written it in between. */
  private writtenAt: number | undefined;
  private isShared = false;

  constructor(private readonly accounting: Accounting) {
    this.names = new Set(accounting.tests.map(({ name }) => name));
    this.toRun = accounting.chosen ?? this.names;
    this.writtenAt = timeOfLastRun(accounting.store.build);
  }

  /** Whether another `tsgcov run` has written counts since this one started. */
  get hasCompany(): boolean {
    return this.isShared || timeOfLastRun(this.accounting.store.build) !== this.writtenAt;
  }

  get all(): SuiteTest[] {
    return [...this.known.values()];
  }

  /** Leaves in the build only the counts of the tests that are not about to run. */
  start(): void {
    const { store, counts, listed, isWhole, chosen } = this.accounting;
    if (!listed && !chosen && this.isFirstRun()) return;
    counts.restart(() => {
      this.read();
      const records = store.records(() => {}, listed ? this.toRun : []);
      const isGone = ({ run }: TestRecord): boolean => isWhole && run.listed && !this.names.has(run.name);
      this.withdrawn = records.filter(({ run }) => this.toRun.has(run.name));
      for (const { run } of [...records.filter(isGone), ...this.withdrawn]) store.forget(run.name);
      // A test of the runner that has not run yet has no record.
      for (const { name, outcome } of this.known.values())
        this.changes.set(name, !isWhole && outcome === "not run" ? notRun(name) : undefined);
      for (const name of this.names) this.changes.set(name, notRun(name));
      this.carried = records.filter((record) => !isGone(record) && !this.toRun.has(record.run.name));
      this.carry(this.carried);
      this.write();
      return this.oldCounts(records, this.accounting.units.files.counts);
    });
  }

  /** Adds to the build what has been recorded since the last call. `first` runs under the same lock. */
  flush({ runs, counted }: Recorder, first?: () => void): void {
    this.accounting.counts.flush(() => {
      first?.();
      for (const { name, outcome } of runs.values())
        this.changes.set(name, { name, outcome, counts: counted.has(name) ? "fresh" : "none" });
      this.write();
    });
  }

  /** After an interruption, the earlier records of the tests that did not end stand. Otherwise they are dropped. */
  settle(recorder: Recorder, wasInterrupted: boolean): void {
    const { store } = this.accounting;
    if (this.carried.some(({ run }) => recorder.runs.has(run.name))) this.recount(recorder);
    const left = new Set([...this.toRun].filter((name) => !recorder.runs.has(name)));
    if (left.size === 0) return;
    this.flush(recorder, () => {
      if (!wasInterrupted) return left.forEach((name) => store.forget(name));
      for (const record of this.withdrawn) if (left.has(record.run.name)) store.restore(record);
      this.carry(
        store.records(() => {}, recorder.runs.keys()).filter(({ run }) => left.has(run.name)),
        true,
      );
    });
  }

  /** A runner may add tests to those that it is given, such as a fixture's. Their earlier counts must go again. */
  private recount({ runs }: Recorder): void {
    const { store, units, counts } = this.accounting;
    counts.flush(() => {});
    counts.restart(() => {
      for (const name of runs.keys())
        for (const run of units.carried(store.record(name)) ?? []) counts.add(run);
      this.carry(this.carried.filter(({ run }) => !runs.has(run.name)));
      return this.oldCounts([], findBuildFiles(store.build).counts);
    });
  }

  /** A new test of the user's own only adds to the counts, as its command would, while nothing has been compiled. */
  private isFirstRun(): boolean {
    const records = this.accounting.store.records(() => {});
    const compiled = records.length > 0 ? this.lastCompiled() : 0;
    return records.every(({ run }) => !this.names.has(run.name) && run.recorded > compiled);
  }

  /** `wereChosen` says that these are tests that were to run. A selection vouches for the others of its runner. */
  private carry(records: readonly TestRecord[], wereChosen = false): void {
    const { units, counts, overtaken } = this.accounting;
    const doubtful = records.filter(({ run }) => wereChosen || !this.names.has(run.name));
    const unfit = doubtful.length > 0 ? overtaken(doubtful) : new Set<string>();
    const compiled = doubtful.length > 0 ? this.lastCompiled() : 0;
    for (const record of records) {
      const { name, outcome, recorded } = record.run;
      const runs = unfit.has(name) ? undefined : orDamage(() => units.carried(record));
      const isKept = Array.isArray(runs) && runs.length > 0;
      if (isKept) for (const run of runs) counts.add(run);
      else if (record.ranCode) this.overtaken.add(name);
      // Tests of the user's own are run one command at a time.
      const isFresh =
        !this.names.has(name) && recorded > compiled && this.known.get(name)?.counts === "fresh";
      this.changes.set(name, { name, outcome, counts: !isKept ? "none" : isFresh ? "fresh" : "carried" });
    }
  }

  /**
   * The counts files that earlier runs have filled. `present` are all those in the build. For a test of the user's own,
   * that may be any folder, and hold other builds too.
   */
  private oldCounts(records: readonly TestRecord[], present: readonly string[]): string[] {
    const { store, units, listed } = this.accounting;
    const held = store.objectsIn(records);
    const stems = listed
      ? units.files.notes.map(withoutSuffix)
      : held.map(({ path = "" }) => store.absolute(path));
    const found = present.filter((path) => listed || isWithin(path, profilesFolderOf(store.build)));
    const inBuild = [...stems.map((stem) => `${stem}.gcda`), ...found]
      .filter((path) => isWithin(path, store.build))
      .map((path) => (isProfileName(path) ? path : underUsersPrefix(path)));
    const elsewhere = held.flatMap(({ counts = "" }) => (isCountsName(counts) ? store.absolute(counts) : []));
    return [...new Set([...inBuild, ...elsewhere])];
  }

  private lastCompiled(): number {
    const { files, programs } = this.accounting.units;
    return latestTimeOf([...files.notes, ...files.objects, ...(programs?.withoutObjects ?? [])]);
  }

  private read(): void {
    this.isShared = this.hasCompany;
    this.known = new Map(standingsIn(this.accounting.store.build).map((test) => [test.name, test]));
  }

  /** Reads last-run.json again before it writes, as other runs may be under way. */
  private write(): void {
    this.read();
    for (const [name, test] of this.changes)
      if (test) this.known.set(name, test);
      else this.known.delete(name);
    this.changes.clear();
    writeLastRun(this.accounting.store.build, this.known.values());
    this.writtenAt = timeOfLastRun(this.accounting.store.build);
  }
}

function notRun(name: string): SuiteTest {
  return { name, outcome: "not run", counts: "none" };
}
