// After any run, the build's counts are to be those of the whole suite. A test that has just run is in them as "fresh".
// One that was not run is "carried": its counters come from its record. If the code that it ran has since been compiled
// differently, it is "overtaken", and is left out. This decides how each test stands, and saves that in last-run.json.
import { orDamage } from "../../base/error.js";
import { isCountsName } from "../../build/find.js";
import { withoutSuffix } from "../../build/records/depfile.js";
import type { SuiteTest } from "../../coverage/model.js";
import { isWithin } from "../../io/paths.js";
import type { BuildCounts } from "../counting/build-counts.js";
import { underUsersPrefix } from "../counting/prefix.js";
import type { CountedUnits } from "../counting/units.js";
import { findBuildFiles, isProfileName } from "../project/files.js";
import { latestTimeOf, profilesFolderOf } from "../records/folder.js";
import { standingsIn, timeOfLastRun, writeLastRun } from "../records/last-run.js";
import type { TestRecord } from "../records/record.js";
import type { RecordStore } from "../records/store.js";
import type { ListedTest } from "../runners/runner.js";
import type { Recorder } from "./recorder.js";

interface Accounting {
  store: RecordStore;
  units: CountedUnits;
  counts: BuildCounts;
  tests: readonly ListedTest[];
  /** Whether they are tests of CTest or Meson, and not one that was given with `--name`. */
  listed: boolean;
  /** Whether the runner has no other tests. */
  isWhole: boolean;
  /** The names of those that a selection has found necessary. */
  chosen?: ReadonlySet<string>;
  /** Gives the names of those among some records whose code has been compiled differently since. */
  overtaken: (records: readonly TestRecord[]) => Set<string>;
}

export class Standings {
  /** The tests that are not to run, and whose counts no longer hold. */
  readonly overtaken = new Set<string>();
  /** By name: the standings that this run has changed, and not yet saved. Undefined for a test that is gone. */
  private readonly changes = new Map<string, SuiteTest | undefined>();
  private readonly names: Set<string>;
  private readonly toRun: ReadonlySet<string>;
  /** The old record of a `--name` test. It is deleted while the test runs, so that no other run carries it. */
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
      // Each standing is worked out again from the records. A test that never ran has none, so it is kept from before.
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

  /**
   * Whether a `--name` test is new, and nothing was compiled since the other records. It then only adds to the counts.
   */
  private isFirstRun(): boolean {
    const records = this.accounting.store.records(() => {});
    const compiled = records.length > 0 ? this.lastCompiled() : 0;
    return records.every(({ run }) => !this.names.has(run.name) && run.recorded > compiled);
  }

  /**
   * Adds the counters of records to the build, if they still fit it. A selection has checked that already for the tests
   * of its runner that it left out. `wereChosen` is for tests that it did choose, but that an interruption kept from
   * running.
   */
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
      // `--name` tests are run one command at a time, so an earlier one of the same build is still fresh.
      const isFresh =
        !this.names.has(name) && recorded > compiled && this.known.get(name)?.counts === "fresh";
      this.changes.set(name, { name, outcome, counts: !isKept ? "none" : isFresh ? "fresh" : "carried" });
    }
  }

  /**
   * The counts files that earlier runs have filled. `present` are all those in the build. The build of a `--name` test
   * may be any folder, and hold other builds too, so there only the files that records name are taken.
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
