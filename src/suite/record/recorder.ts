import { mkdtempSync, renameSync } from "node:fs";
import { cached } from "../../base/lists.js";
import type { Problem } from "../../build/problem.js";
import { statOf } from "../../io/read.js";
import type { TestOutcome, TestRun } from "../records/record.js";
import type { RecordStore } from "../records/store.js";
import type { ListedTest, TestResult } from "../runners/runner.js";
import type { BuildCounts, CountsFile } from "./build-counts.js";
import type { ObjectPlans, PlannedObject } from "./objects.js";
import { ReachFinder } from "./reach.js";
import type { SnapshotTaker } from "./snapshot.js";

const WORST_FIRST: readonly TestOutcome[] = ["failed", "passed", "skipped"];

/** Writes the record of each test of one run, as it ends. */
export class Recorder {
  /** By name. */
  readonly runs = new Map<string, TestRun>();
  readonly started = Date.now();
  /** The name of the test that wrote into each folder. */
  private readonly writers = new Map<string, string>();
  /** The key of each object in the store. */
  private readonly keys = new Map<PlannedObject, string>();
  private readonly reach = new ReachFinder();
  private readonly definitions: Map<string, string>;

  /** `taken` is an empty folder beside those of the tests. `listed` says whether they are the build's own. */
  constructor(
    private readonly store: RecordStore,
    tests: readonly ListedTest[],
    private readonly listed: boolean,
    private readonly plans: ObjectPlans,
    private readonly snapshot: SnapshotTaker,
    private readonly counts: BuildCounts,
    private readonly taken: string,
    private readonly problems: Problem[],
  ) {
    this.definitions = new Map(tests.map(({ name, definition }) => [name, definition]));
  }

  /** A name that has come before in this run adds to its record. */
  add({ name, outcome, seconds, counts }: TestResult): void {
    this.writers.set(counts, name);
    const earlier = this.runs.get(name);
    const objects = new Set(earlier && this.store.objectsOf(earlier));
    let { outdated = false, incomplete = false } = earlier ?? {};
    for (const file of this.takeCounts(counts)) {
      const object = this.read(file);
      if (object) objects.add(cached(this.keys, object, () => this.store.put(JSON.stringify(object.linked))));
      if (!object) incomplete = true;
      else if (!this.snapshot.admit(object)) outdated = true;
    }
    const run: TestRun = {
      name,
      listed: this.listed,
      definition: this.definitions.get(name) ?? "",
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
    this.store.save(run, this.reach.take(this.plans.pathOf, earlier && this.store.record(name).reached()));
  }

  /** A server that one test starts and another stops writes its counts after its own test has ended. */
  addLateCounts(): void {
    for (const [counts, name] of this.writers)
      if (statOf(counts)) this.add({ name, outcome: this.runs.get(name)!.outcome, seconds: 0, counts });
  }

  /** Marks every record of this run as one that may lack something. */
  markIncomplete(): void {
    for (const run of this.runs.values())
      this.store.save({ ...run, incomplete: true }, this.store.record(run.name).reached());
  }

  /** Takes in what a counts file shows, and gives its object. A problem names the build's file, as this one is deleted. */
  private read({ path, target, notes }: CountsFile): PlannedObject | undefined {
    const known = this.problems.length;
    if (notes === undefined) this.problems.push({ kind: "no-notes", file: path });
    const object = notes === undefined ? undefined : this.plans.objectAt(notes);
    const functions = object && this.plans.solve(object, path);
    if (functions) this.reach.add(object, functions);
    for (const problem of this.problems.slice(known)) if (problem.file === path) problem.file = target;
    return functions && object;
  }

  /** Moves the folder aside first, so that what is written later is not mixed with what has been read. */
  private takeCounts(folder: string): CountsFile[] {
    if (!statOf(folder)) return [];
    const aside = `${mkdtempSync(`${this.taken}/`)}/counts`;
    renameSync(folder, aside);
    return this.counts.take(aside);
  }
}
