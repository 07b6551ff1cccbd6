// Chooses the tests that a change needs. Where the records cannot rule a test out, it is chosen.
import { append, cached } from "../../base/lists.js";
import type { ProjectFiles } from "../project/files.js";
import { settingsOf } from "../project/settings.js";
import type { TestRecord, TestRun } from "../records/record.js";
import type { LinkedObject, RecordStore, Snapshot } from "../records/store.js";
import type { ListedTest } from "../runners/runner.js";
import { ProjectChanges } from "./changes.js";
import { type Effect, Impact } from "./impact.js";
import { Selection } from "./selection.js";
import { IncompleteRecords, SourceTexts } from "./texts.js";

/** Compilers, libraries and the system change too, and no snapshot shows that. */
const TRUSTED_DAYS = 30;
const DAY_MS = 86_400_000;

export function selectForDiff(
  ref: string,
  tests: readonly ListedTest[],
  records: readonly TestRecord[],
  project: ProjectFiles,
  store: RecordStore,
): Selection {
  const texts = new SourceTexts(store);
  const changes = new ProjectChanges(
    ref,
    project,
    store,
    texts,
    records.map(({ run }) => run),
  );
  const settings = settingsOf(store.build);
  const selection = new Selection();
  const recordOf = new Map(records.map((record) => [record.run.name, record]));
  const bySnapshot = new Map<Snapshot, TestRecord[]>();
  for (const test of tests) {
    const record = recordOf.get(test.name);
    const doubt = record ? doubtAbout(record, test, store, settings) : "new, or without a record";
    if (doubt) selection.add(doubt, [test.name]);
    else append(bySnapshot, store.snapshotOf(record!.run)!, record!);
  }
  for (const [snapshot, group] of bySnapshot) {
    const chooseFor = chooserAmong(group, snapshot, store);
    try {
      const impact = new Impact(snapshot, objectsFor(snapshot, records, store), texts, changes.shown);
      for (const change of changes.since(snapshot)) {
        if ("unexplained" in change) impact.effects.push({ on: "all", reason: change.unexplained });
        else impact.add(change.path, change.edit);
      }
      for (const effect of impact.effects) chooseFor(effect, selection);
    } catch (error) {
      if (!(error instanceof IncompleteRecords)) throw error;
      chooseFor({ on: "all", reason: "the records are incomplete" }, selection);
    }
  }
  selection.addDependents(tests);
  selection.addPrerequisites(tests);
  return selection;
}

/** Why a test is needed whatever has changed. */
function doubtAbout(
  { run, ranCode }: TestRecord,
  { definition }: ListedTest,
  store: RecordStore,
  settings: string,
): string | undefined {
  const snapshot = store.snapshotOf(run);
  if (run.outcome === "failed") return "failed last time";
  if (!ranCode) return "left no counts";
  if (run.definition !== definition) return "the command or the properties changed";
  if (run.outdated) return "last run before the sources were rebuilt";
  if (run.incomplete) return "some counts could not be tied to a test";
  if (Date.now() - run.recorded > TRUSTED_DAYS * DAY_MS) return `recorded over ${TRUSTED_DAYS} days ago`;
  if (!snapshot || !store.objectsOf(run)) return "the records are incomplete";
  return snapshot.settings === settings ? undefined : "the build's options changed";
}

/**
 * The objects in the programs of the tests that were recorded with a snapshot. Those of other snapshots come without
 * their functions, whose lines may differ: they only show that a source is one that counts explain.
 */
function objectsFor(
  snapshot: Snapshot,
  records: readonly TestRecord[],
  store: RecordStore,
): Map<string, LinkedObject> {
  const objects = new Map<string, LinkedObject>();
  const isOwn = ({ run }: TestRecord): boolean => store.snapshotOf(run) === snapshot;
  const seen = new Set<string>();
  for (const record of [...records.filter(isOwn), ...records]) {
    if (seen.has(record.run.objects)) continue;
    seen.add(record.run.objects);
    for (const key of store.objectsOf(record.run) ?? []) {
      if (objects.has(key)) continue;
      const object = store.object(key);
      if (!object) throw new IncompleteRecords(`${store.folder}: an object is missing`);
      const bare = Object.fromEntries(Object.keys(object.functions).map((path) => [path, []]));
      objects.set(key, isOwn(record) ? object : { notes: object.notes, functions: bare, optimized: false });
    }
  }
  return objects;
}

/** Gives a function that adds to a selection those of the records that an effect concerns. */
function chooserAmong(
  records: readonly TestRecord[],
  { files }: Snapshot,
  store: RecordStore,
): (effect: Effect, selection: Selection) => void {
  const forking = Object.entries(files).filter(([, { forks }]) => forks);
  const mayLoseCounts = records.filter((record) =>
    forking.some(([path, { forks }]) => record.linesOf(path).some((line) => forks!.includes(line))),
  );
  const linking = (candidates: readonly TestRecord[], objects: readonly string[]): TestRecord[] => {
    const wanted = new Set(objects);
    // Many tests share a program.
    const known = new Map<string, boolean>();
    const links = (run: TestRun): boolean => store.objectsOf(run)!.some((key) => wanted.has(key));
    return candidates.filter(({ run }) => cached(known, run.objects, () => links(run)));
  };
  const linesByPath = new Map<string, number[][]>();
  return (effect, selection) => {
    const add = (reason: string, chosen: readonly TestRecord[]): void =>
      selection.add(
        reason,
        chosen.map(({ run }) => run.name),
      );
    if (effect.on === "all") return add(effect.reason, records);
    if (effect.on === "objects") return add(effect.reason, linking(records, effect.objects));
    const { path, part } = effect;
    const lines = cached(linesByPath, path, () => records.map((record) => record.linesOf(path)));
    const ranFrom = (first: number): TestRecord[] =>
      records.filter((_, i) => lines[i].some((line) => first <= line && line <= part.endLine));
    // A macro such as TEST(a, b) also registers the function, so every test of the program runs the line of its head.
    const ranBody =
      /^[A-Z_]+$/.test(part.name) && part.innerLine > part.bodyLine ? ranFrom(part.bodyLine + 1) : [];
    add(effect.reason, ranBody.length > 0 ? ranBody : ranFrom(part.line));
    add(
      "may run changed code in a process that ends without writing its counts",
      linking(mayLoseCounts, effect.objects),
    );
  };
}
