import { orDamage } from "../../base/error.js";
import { cached } from "../../base/lists.js";
import { withBinary } from "../../binary/open.js";
import { isCountsName } from "../../build/find.js";
import type { Problem } from "../../build/problem.js";
import { withoutSuffix } from "../../build/records/depfile.js";
import { isFile } from "../../io/read.js";
import { BuildState, hasCoverageMap } from "../project/build.js";
import { type BuildFiles, findBuildFiles, isProfileName } from "../project/files.js";
import type { TestRecord } from "../records/record.js";
import type { RecordStore } from "../records/store.js";
import { ObjectPlans } from "./objects.js";
import type { ProgramPlans } from "./programs.js";
import type { ReachFinder } from "./reach.js";
import type { CountedUnit, UnitRun } from "./unit.js";

/** The units of a build as it is now, whatever its instrumentation. */
export class CountedUnits {
  private readonly known = new Map<string, CountedUnit | undefined>();
  private state?: BuildState;

  /** What cannot be used is added to `problems`. LLVM's readers are loaded only for a build that may need them. */
  static async of(store: RecordStore, problems: Problem[]): Promise<CountedUnits> {
    const files = findBuildFiles(store.build);
    const withNotes = new Set(files.notes.map(withoutSuffix));
    const hasMap = (path: string): boolean =>
      !withNotes.has(withoutSuffix(path)) && orDamage(() => withBinary(path, hasCoverageMap)) === true;
    const programs =
      withNotes.size === 0 || files.objects.some(hasMap)
        ? new (await import("./programs.js")).ProgramPlans(files, store, problems)
        : undefined;
    return new CountedUnits(
      files,
      store,
      new ObjectPlans(store, files.notes, problems),
      programs?.isEmpty ? undefined : programs,
    );
  }

  private constructor(
    readonly files: BuildFiles,
    private readonly store: RecordStore,
    readonly plans: ObjectPlans,
    /** Undefined for a build without source-based coverage. */
    readonly programs: ProgramPlans | undefined,
  ) {}

  get isEmpty(): boolean {
    return this.files.notes.length === 0 && !this.programs;
  }

  /** The state is worked out at the first call, and kept. */
  buildState(): BuildState {
    return (this.state ??= new BuildState(this.files, this.programs?.withoutObjects ?? [], this.store));
  }

  /**
   * Reads a file that a test wrote into its folder, and adds what it ran to `reach`. Undefined if it cannot be used.
   */
  read(path: string, folder: string, reach: ReachFinder): UnitRun[] | undefined {
    if (!isCountsName(path)) return isProfileName(path) ? this.programs?.read(path, reach) : [];
    const run = this.plans.read(path, path.slice(folder.length), reach);
    return run && [run];
  }

  /** A test's counters, for the functions as they are now. Undefined if one of those is gone, or has another graph. */
  carried(record: TestRecord): UnitRun[] | undefined {
    const runs: UnitRun[] = [];
    for (const { unit: path, words } of record.counters()) {
      const unit = cached(this.known, path, () => this.unitAt(this.store.absolute(path)));
      if (!unit?.keys.place(words)) return undefined;
      runs.push({ unit, target: unit.target, words });
    }
    return runs;
  }

  private unitAt(path: string): CountedUnit | undefined {
    if (!path.endsWith(".gcno")) return this.programs?.unitAt(path);
    return isFile(path) ? this.plans.objectAt(path) : undefined;
  }
}
