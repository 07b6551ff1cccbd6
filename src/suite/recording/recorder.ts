import { cached } from "../../base/lists.js";
import { TEST_OUTCOMES } from "../../coverage/model.js";
import { isWithin, resolve } from "../../io/paths.js";
import { isFile, readStart, statOf } from "../../io/read.js";
import { realPath } from "../../io/resolved.js";
import type { BuildCounts } from "../counting/build-counts.js";
import { ReachFinder } from "../counting/reach.js";
import type { CountedUnit } from "../counting/unit.js";
import type { CountedUnits } from "../counting/units.js";
import type { Habit } from "../project/habits.js";
import { isMachineCode } from "../project/states.js";
import { type UnitCounters, holdsFunctions } from "../records/counters.js";
import type { TestOutcome, TestRun } from "../records/record.js";
import type { RecordStore } from "../records/store.js";
import type { ListedTest, TestResult } from "../runners/runner.js";
import type { Scratch } from "./scratch.js";
import type { SnapshotTaker } from "./snapshot.js";

interface Recording {
  store: RecordStore;
  tests: readonly ListedTest[];
  /** Whether they are tests of CTest or Meson, and not one that was given with `--name`. */
  listed: boolean;
  started: number;
  units: CountedUnits;
  counts: BuildCounts;
  scratch: Scratch;
  /** Takes the snapshot at the first call, and gives the same one afterwards. */
  snapshot: () => SnapshotTaker;
}

/** What the records need to know of a unit. */
interface UnitFacts {
  /** The keys under which the store has its objects. */
  keys: string[];
  habits: Set<Habit>;
  isOutdated: boolean;
}

/** Writes the record of each test of one run as it ends, and hands its counts on to the build. */
export class Recorder {
  /** By name. */
  readonly runs = new Map<string, TestRun>();
  /** The tests that left counts. */
  readonly counted = new Set<string>();
  /** The tests that ended while the temporary folder was full. */
  readonly crowdedOut = new Set<string>();
  /** The name of the test that wrote into each folder. */
  private readonly writers = new Map<string, string>();
  private readonly facts = new Map<CountedUnit, UnitFacts>();
  private readonly objectLists = new Map<string, string>();
  private readonly builtPrograms = new Map<string, boolean>();
  private readonly reach = new ReachFinder();
  private readonly tests: Map<string, ListedTest>;
  private uncountedHabits?: Set<Habit>;

  constructor(private readonly recording: Recording) {
    this.tests = new Map(recording.tests.map((test) => [test.name, test]));
  }

  /**
   * Takes the counts out of a test's folder, and saves its record. A name that has come before in this run adds to its
   * record. `isLate` is for counts that were written after the test had ended.
   */
  add({ name, outcome, seconds, counts: folder }: TestResult, isLate = false): void {
    const { store, units, counts, scratch, listed, started } = this.recording;
    this.writers.set(folder, name);
    const earlier = this.runs.has(name) ? store.record(name) : undefined;
    const counters: UnitCounters[] = earlier?.counters() ?? [];
    const held = new Set<CountedUnit>();
    const entered = new Set<CountedUnit>();
    let incomplete = scratch.isFull;
    if (incomplete) this.crowdedOut.add(name);
    const hasFiles = scratch.take(folder, (path) => {
      const runs = units.read(path, folder, this.reach);
      if (!runs) incomplete = true;
      for (const run of runs ?? []) {
        counts.add(run);
        held.add(run.unit);
        if (!holdsFunctions(run.words)) continue;
        entered.add(run.unit);
        counters.push({ unit: run.unit.path, words: run.words.slice() });
      }
    });
    if (isLate && !hasFiles) return;
    const facts = [...held].map((unit) => this.factsOf(unit));
    const objects = [
      ...(earlier ? (store.objectsOf(earlier.run) ?? []) : []),
      ...facts.flatMap(({ keys }) => keys),
    ];
    const list = JSON.stringify([...new Set(objects)].sort());
    const { hidesCalls, serves } = this.risksOf(name, [...held], [...entered]);
    const run: TestRun = {
      name,
      listed,
      definition: this.tests.get(name)?.definition ?? "",
      outcome: earlier ? worseOf(earlier.run.outcome, outcome) : outcome,
      milliseconds: Math.round(seconds * 1000) + (earlier?.run.milliseconds ?? 0),
      started,
      recorded: Date.now(),
      snapshot: this.recording.snapshot().key(),
      objects: cached(this.objectLists, list, () => store.put(list)),
      outdated: !!earlier?.run.outdated || facts.some(({ isOutdated }) => isOutdated),
      incomplete: !!earlier?.run.incomplete || incomplete,
      hidesCalls: !!earlier?.run.hidesCalls || hidesCalls,
      serves: !!earlier?.run.serves || serves || isLate,
    };
    this.runs.set(name, run);
    if (counters.length > 0) this.counted.add(name);
    store.save(run, this.reach.take(earlier?.reached()), counters);
  }

  /** A server that one test starts and another stops writes its counts after its own test has ended. */
  addLateCounts(): void {
    for (const [counts, name] of this.writers)
      if (statOf(counts)) this.add({ name, outcome: this.runs.get(name)!.outcome, seconds: 0, counts }, true);
  }

  /** The tests that had these folders. */
  writersOf(folders: readonly string[]): string[] {
    return [...new Set(folders.flatMap((folder) => this.writers.get(folder) ?? []))];
  }

  /** Marks the records of tests of this run as lacking something. */
  markIncomplete(names: Iterable<string>): void {
    const { store } = this.recording;
    for (const name of names) {
      const record = store.record(name);
      store.save({ ...record.run, incomplete: true }, record.reached(), record.counters());
    }
  }

  /** `held` are the units of the test's programs, and `entered` those of them in which it ran something. */
  private risksOf(
    name: string,
    held: CountedUnit[],
    entered: CountedUnit[],
  ): Pick<TestRun, "hidesCalls" | "serves"> {
    const { objects } = this.recording.snapshot().build;
    // No count shows which programs hold an object that is not instrumented, so its habits count for every test.
    this.uncountedHabits ??= new Set(
      [...objects.values()].flatMap(({ isCounted, habits }) => (isCounted ? [] : habits)),
    );
    const has = (units: CountedUnit[], habit: Habit): boolean =>
      this.uncountedHabits!.has(habit) || units.some((unit) => this.factsOf(unit).habits.has(habit));
    const forks = has(entered, "forks");
    // A test that is one process, and has left counts, cannot have lost any by aborting.
    const isSeveral = forks || has(entered, "spawns") || !this.isBuiltProgram(this.tests.get(name)?.program);
    const missesUnwound = held.some((unit) => unit.missesUnwound) && has(held, "unwinds");
    return { hidesCalls: forks || (isSeveral && has(held, "aborts")) || missesUnwound, serves: isSeveral };
  }

  /** Whether a test's command is a program of the build, rather than a script that may start many. */
  private isBuiltProgram(program = ""): boolean {
    return cached(this.builtPrograms, program, () => {
      const path = realPath(resolve(program));
      if (!isFile(path) || !isWithin(path, this.recording.store.build)) return false;
      return isMachineCode(readStart(path, 4));
    });
  }

  private factsOf(unit: CountedUnit): UnitFacts {
    return cached(this.facts, unit, () => {
      const snapshot = this.recording.snapshot();
      const isOutdated = unit.objects.map((linked) => snapshot.admit(linked)).includes(false);
      return {
        keys: unit.objects.map((linked) => this.recording.store.put(JSON.stringify(linked))),
        habits: new Set(unit.objects.flatMap(({ path }) => snapshot.build.objects.get(path!)?.habits ?? [])),
        isOutdated,
      };
    });
  }
}

function worseOf(a: TestOutcome, b: TestOutcome): TestOutcome {
  return TEST_OUTCOMES.indexOf(a) < TEST_OUTCOMES.indexOf(b) ? a : b;
}
