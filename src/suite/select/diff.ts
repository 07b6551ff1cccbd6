// Chooses the tests that a change needs. Where the build and the records cannot rule a test out, it is chosen.
import { orDamage } from "../../base/error.js";
import { append, cached, countBelow } from "../../base/lists.js";
import type { CountedUnits } from "../counting/units.js";
import type { BuildState } from "../project/build.js";
import type { TestRecord } from "../records/record.js";
import type { LinkedObject, RecordStore, Snapshot } from "../records/store.js";
import type { ListedTest } from "../runners/runner.js";
import { ProjectChanges } from "./changes.js";
import { type PresentState, type Effect, Impact } from "./impact.js";
import { Selection } from "./selection.js";

/** Libraries and the system change too, and no snapshot shows that. */
const TRUSTED_DAYS = 30;
const DAY_MS = 86_400_000;

export interface DiffQuestion {
  ref: string;
  tests: readonly ListedTest[];
  records: readonly TestRecord[];
  units: CountedUnits;
  /** Takes an absolute path. */
  isIgnored: (path: string) => boolean;
}

export function selectForDiff({ ref, tests, records, units, isIgnored }: DiffQuestion): Selection {
  const build = units.buildState();
  const { store } = build;
  const holdings = new Holdings(store);
  const present = presentState(records, holdings, build, ref, (path) => isIgnored(store.absolute(path)));
  const selection = new Selection();
  const recordOf = new Map(records.map((record) => [record.run.name, record]));
  const trusted: TestRecord[] = [];
  for (const test of tests) {
    const record = recordOf.get(test.name);
    const doubt = record ? doubtAbout(record, test, holdings, build) : "new, or without a record";
    if (doubt) selection.add(doubt, [test.name]);
    else trusted.push(record!);
  }
  for (const { group, impact } of impactsOn(trusted, holdings, present)) {
    impact.addUnexplained();
    const chooser = new Chooser(group, holdings, selection);
    for (const effect of impact.effects) chooser.add(effect);
    // A test that is left out keeps its counts, so they must fit the objects as they are now.
    const left = chooser.holdersOf(impact.rebuilt).filter(({ run }) => !selection.names.has(run.name));
    const unfit = left.filter((record) => !Array.isArray(orDamage(() => units.carried(record))));
    selection.add("ran a function that is now compiled differently", namesOf(unfit));
  }
  selection.addNeighbours(tests, (name) => recordOf.get(name)?.run.serves ?? false);
  return selection;
}

/** The tests whose counts no longer hold, as code that they may have run has been compiled differently since. */
export function overtakenAmong(records: readonly TestRecord[], build: BuildState): Set<string> {
  const holdings = new Holdings(build.store);
  const selection = new Selection();
  const whole = records.filter((record) => holdings.of(record));
  for (const { group, impact } of impactsOn(whole, holdings, presentState(records, holdings, build))) {
    const chooser = new Chooser(group, holdings, selection);
    for (const effect of impact.effects)
      if (effect.on !== "all" && impact.rebuilt.has(effect.object)) chooser.add(effect);
  }
  return new Set([...selection.names, ...namesOf(records.filter((record) => !holdings.of(record)))]);
}

function namesOf(records: readonly TestRecord[]): string[] {
  return records.map(({ run }) => run.name);
}

/** Why a test is needed whatever has changed. */
function doubtAbout(
  record: TestRecord,
  test: ListedTest,
  holdings: Holdings,
  build: BuildState,
): string | undefined {
  const { run } = record;
  if (!record.hasCounters) return "recorded by an earlier tsgcov";
  if (run.outcome === "failed") return "failed last time";
  if (!record.ranCode) return "left no counts";
  if (run.definition !== test.definition) return "the command or the properties changed";
  if (run.outdated) return "last run before the sources were rebuilt";
  if (run.incomplete) return "some counts were lost, or could not be tied to a test";
  if (Date.now() - run.recorded > TRUSTED_DAYS * DAY_MS) return `recorded over ${TRUSTED_DAYS} days ago`;
  if (!holdings.of(record)) return "the records are incomplete";
  return build.store.snapshotOf(run)!.settings === build.settings ? undefined : "the build's options changed";
}

/** The objects in the programs of each test. Many tests share a program. */
class Holdings {
  private readonly lists = new Map<string, Map<string, LinkedObject> | undefined>();

  constructor(private readonly store: RecordStore) {}

  /** By path. Undefined where the records lack something that the test's refers to, or are of version 1. */
  of({ run }: TestRecord): Map<string, LinkedObject> | undefined {
    if (!this.store.snapshotOf(run)?.objects) return undefined;
    return cached(this.lists, run.objects, () => {
      const objects = this.store.objectsOf(run)?.map((key) => this.store.object(key));
      if (!objects?.every((object) => object?.path !== undefined)) return undefined;
      return new Map(objects.map((object) => [object!.path!, object!]));
    });
  }

  /** All that some of the tests hold. */
  ofAll(records: readonly TestRecord[]): LinkedObject[] {
    return [
      ...new Set(
        [...new Set(records.map((record) => this.of(record)))].flatMap((list) => [...(list?.values() ?? [])]),
      ),
    ];
  }
}

function presentState(
  records: readonly TestRecord[],
  holdings: Holdings,
  build: BuildState,
  ref?: string,
  isIgnored: PresentState["isIgnored"] = () => false,
): PresentState {
  const objects = holdings.ofAll(records);
  const held = {
    objects: new Set(objects.map(({ path }) => path!)),
    sources: new Set(objects.flatMap(({ functions }) => Object.keys(functions))),
  };
  const runs = records.map(({ run }) => run);
  return { build, changes: new ProjectChanges(build, runs, ref), held, isIgnored };
}

/** For each snapshot, the records that were made with it, and what has changed since. */
function* impactsOn(
  records: readonly TestRecord[],
  holdings: Holdings,
  present: PresentState,
): Generator<{ group: TestRecord[]; impact: Impact }> {
  const bySnapshot = new Map<Snapshot, TestRecord[]>();
  for (const record of records) append(bySnapshot, present.build.store.snapshotOf(record.run)!, record);
  for (const [snapshot, group] of bySnapshot) {
    const linked = new Map(holdings.ofAll(group).map((object) => [object.path!, object]));
    yield { group, impact: new Impact(present, snapshot as Required<Snapshot>, linked) };
  }
}

/** Adds to a selection those of some records that an effect concerns. */
class Chooser {
  private readonly byHoldings = new Map<Map<string, LinkedObject>, TestRecord[]>();

  constructor(
    private readonly records: readonly TestRecord[],
    holdings: Holdings,
    private readonly selection: Selection,
  ) {
    for (const record of records) append(this.byHoldings, holdings.of(record)!, record);
  }

  holdersOf(objects: Iterable<string>): TestRecord[] {
    const paths = [...objects];
    return [...this.byHoldings].flatMap(([held, records]) =>
      paths.some((path) => held.has(path)) ? records : [],
    );
  }

  add(effect: Effect): void {
    const { selection } = this;
    if (effect.on === "all") return selection.add(effect.reason, namesOf(this.records), effect.isOfFile);
    const holders = this.holdersOf([effect.object]);
    if (effect.on === "object") return selection.add(effect.reason, namesOf(holders));
    const { path, fn } = effect;
    const ranFrom = (first: number): TestRecord[] =>
      holders.filter((record) => {
        const lines = record.linesOf(path);
        return lines[countBelow(lines, first)] <= fn.endLine;
      });
    // A macro such as TEST(a, b) also registers the function, so every test of the program runs the line of its head.
    const ranBody = /^[A-Z_]+\b/.test(fn.name) && fn.innerLine > fn.bodyLine ? ranFrom(fn.bodyLine + 1) : [];
    selection.add(effect.reason, namesOf(ranBody.length > 0 ? ranBody : ranFrom(fn.firstLine)));
    const hiding = holders.filter(({ run }) => run.hidesCalls);
    selection.add("may run changed code without leaving a count, as in a child that aborts", namesOf(hiding));
  }
}
