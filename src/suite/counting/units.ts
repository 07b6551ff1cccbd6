import { cached } from "../../base/lists.js";
import { isCountsName } from "../../build/find.js";
import type { Problem } from "../../build/problem.js";
import { isFile } from "../../io/read.js";
import type { BuildFiles } from "../project/files.js";
import type { TestRecord } from "../records/record.js";
import type { RecordStore } from "../records/store.js";
import { ObjectPlans } from "./objects.js";
import type { ReachFinder } from "./reach.js";
import type { Unit, UnitRun } from "./unit.js";

/** The units of a build as it is now, whatever its instrumentation. */
export class Units {
  readonly plans: ObjectPlans;
  readonly hasProfiles = false;
  private readonly known = new Map<string, Unit | undefined>();

  constructor(
    readonly files: BuildFiles,
    private readonly store: RecordStore,
    problems: Problem[],
  ) {
    this.plans = new ObjectPlans(store, files.notes, problems);
  }

  get isEmpty(): boolean {
    return this.files.notes.length === 0;
  }

  /** Reads a file that a test wrote into its folder, and adds what it ran to `reach`. Undefined if it cannot be used. */
  read(path: string, folder: string, reach: ReachFinder): UnitRun[] | undefined {
    if (!isCountsName(path)) return [];
    const run = this.plans.read(path, path.slice(folder.length), reach);
    return run && [run];
  }

  /** A test's counters, for the functions as they are now. Undefined if one of those is gone, or has another graph. */
  carried(record: TestRecord): UnitRun[] | undefined {
    const runs: UnitRun[] = [];
    for (const { unit: path, words } of record.counters()) {
      const unit = this.unitAt(path);
      if (!unit?.keys.place(words)) return undefined;
      runs.push({ unit, target: unit.target, words });
    }
    return runs;
  }

  private unitAt(stored: string): Unit | undefined {
    return cached(this.known, stored, () => {
      const path = this.store.absolute(stored);
      return isFile(path) ? this.plans.objectAt(path) : undefined;
    });
  }
}
