import { mkdtempSync, renameSync } from "node:fs";
import type { Problem } from "../../../build/problem.js";
import { statOf } from "../../../io/read.js";
import type { Reached, TestOutcome, TestRun } from "../../../records/record.js";
import type { RecordStore } from "../../../records/store.js";
import type { ListedTest, TestResult } from "../runners/runner.js";
import type { BuildCounts } from "./build-counts.js";
import { ObjectPlans, type Reaching, setOf } from "./objects.js";
import type { SnapshotTaker } from "./snapshot.js";

const WORST_FIRST: readonly TestOutcome[] = ["failed", "passed", "skipped"];

/** Writes the record of each test of one run, as it ends. */
export class Recorder {
  /** By name. */
  readonly runs = new Map<string, TestRun>();
  readonly started = Date.now();
  /** The name of the test that wrote into each folder. */
  private readonly writers = new Map<string, string>();
  private readonly objects: ObjectPlans;

  /** `taken` is an empty folder beside those of the tests. `listed` says whether they are the build's own. */
  constructor(
    private readonly store: RecordStore,
    private readonly tests: ReadonlyMap<string, ListedTest>,
    private readonly listed: boolean,
    private readonly snapshot: SnapshotTaker,
    private readonly counts: BuildCounts,
    private readonly taken: string,
    private readonly problems: Problem[],
  ) {
    this.objects = new ObjectPlans(store, problems);
  }

  /** A name that has come before in this run adds to its record. */
  add({ name, outcome, seconds, counts }: TestResult): void {
    this.writers.set(counts, name);
    const earlier = this.runs.get(name);
    const reaching: Reaching = { lines: new Map(), branches: new Map() };
    const objects = new Set(earlier && this.store.objectsOf(earlier));
    if (earlier) this.addEarlier(name, reaching);
    let { outdated = false, incomplete = false } = earlier ?? {};
    for (const { path, target, notes } of this.takeCounts(counts)) {
      const known = this.problems.length;
      const object = notes === undefined ? undefined : this.objects.add(notes, path, reaching);
      if (notes === undefined) this.problems.push({ kind: "no-notes", file: path });
      for (const problem of this.problems.slice(known)) if (problem.file === path) problem.file = target;
      if (object) objects.add(object.key);
      if (!object) incomplete = true;
      else if (!this.snapshot.admit(object)) outdated = true;
    }
    const run: TestRun = {
      name,
      listed: this.listed,
      definition: this.tests.get(name)?.definition ?? "",
      outcome: WORST_FIRST.find((each) => each === outcome || each === earlier?.outcome)!,
      milliseconds: Math.round(seconds * 1000) + (earlier?.milliseconds ?? 0),
      started: this.started,
      recorded: Date.now(),
      snapshot: this.snapshot.key(),
      objects: this.store.put(JSON.stringify([...objects].sort())),
      outdated,
      incomplete,
    };
    this.runs.set(name, run);
    this.store.save(run, reachedOf(reaching));
  }

  /** A server that one test starts and another stops writes its counts after its own test has ended. */
  addLateCounts(): void {
    for (const [counts, name] of this.writers)
      if (statOf(counts)) this.add({ name, outcome: this.runs.get(name)!.outcome, seconds: 0, counts });
  }

  /** Marks every record of this run as one that may lack something. */
  markIncomplete(): void {
    for (const run of this.runs.values()) {
      const record = this.store.record(run.name);
      this.store.save({ ...run, incomplete: true }, { lines: record.lines(), branches: record.branches() });
    }
  }

  /** Moves the folder aside first, so that what is written later is not mixed with what has been read. */
  private takeCounts(folder: string): ReturnType<BuildCounts["take"]> {
    if (!statOf(folder)) return [];
    const aside = `${mkdtempSync(`${this.taken}/`)}/counts`;
    renameSync(folder, aside);
    return this.counts.take(aside);
  }

  private addEarlier(name: string, reaching: Reaching): void {
    const record = this.store.record(name);
    for (const [path, lines] of record.lines())
      for (const line of lines) setOf(reaching.lines, path).add(line);
    for (const [path, labels] of record.branches())
      for (const label of labels) setOf(reaching.branches, path).add(label);
  }
}

function reachedOf({ lines, branches }: Reaching): Reached {
  return {
    lines: new Map([...lines].map(([path, all]) => [path, [...all].sort((a, b) => a - b)])),
    branches: new Map([...branches].map(([path, all]) => [path, [...all]])),
  };
}
