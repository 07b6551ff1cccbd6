import { cached } from "../../base/lists.js";
import { isCFamilyHeader } from "../../source/languages.js";
import type { BuildState, BuiltObject } from "../project/build.js";
import type { LinkedObject, Snapshot } from "../records/store.js";

/**
 * Keeps the project and its build as the tests found them, so that later changes can be told without the notes or git.
 */
export class SnapshotTaker {
  /** The sources that were edited after objects that the tests ran had been compiled from them. */
  readonly uncompiledEdits = new Set<string>();
  private readonly snapshot: Required<Snapshot>;
  private readonly latestHeader: number;
  private readonly admitted = new Map<LinkedObject, boolean>();
  private storedAs?: string;

  /**
   * The tests have been running since `started`. An untracked file written since then is their output, and is left out.
   */
  constructor(
    readonly build: BuildState,
    started: number,
  ) {
    const { store, states, hashes, sources, project } = build;
    const isOutput = (path: string): boolean =>
      !project.tracked.has(path) && (states.statOf(path)?.ctimeMs ?? 0) >= started;
    const outputs = new Set(project.watched.filter(isOutput).map((path) => store.stored(path)));
    for (const source of sources) outputs.delete(source);
    const files = [...hashes.keys()].sort().filter((path) => !outputs.has(path));
    this.snapshot = {
      settings: build.settings,
      files: Object.fromEntries(files.map((path) => [path, { hash: hashes.get(path)! }])),
      objects: {},
    };
    this.latestHeader = sources
      .filter(isCFamilyHeader)
      .reduce((time, path) => Math.max(time, build.timeOf(path)), 0);
    for (const object of build.objects.values()) this.addObject(object);
    for (const source of sources) states.keepText(store.absolute(source), hashes.get(source)!);
    states.save();
  }

  key(): string {
    return (this.storedAs ??= this.build.store.put(JSON.stringify(this.snapshot)));
  }

  /**
   * Takes in an object that a test holds, with its sources, and says whether it was compiled from the snapshot's text.
   */
  admit(linked: LinkedObject): boolean {
    return cached(this.admitted, linked, () => {
      const { build } = this;
      const named = Object.keys(linked.functions);
      for (const source of named) this.addSource(source);
      // A test may compile an object itself.
      const object =
        build.objects.get(linked.path!) ?? build.addObject(build.store.absolute(linked.path!), undefined);
      if (!object) return false;
      if (!Object.hasOwn(this.snapshot.objects, object.path)) this.addObject(object);
      const edited = (object.inputs ?? named).filter((path) => build.timeOf(path) > object.builtAt);
      for (const source of edited) this.uncompiledEdits.add(build.store.absolute(source));
      return edited.length === 0;
    });
  }

  private addObject({ path, digest, setup, inputs, builtAt }: BuiltObject): void {
    const isBehind = inputs
      ? inputs.some((input) => this.build.timeOf(input) > builtAt)
      : this.latestHeader > builtAt;
    this.snapshot.objects[path] = { digest, setup, ...(isBehind && { isBehind }) };
    this.storedAs = undefined;
  }

  /** A source with code may lie outside the project, or be in another language. */
  private addSource(source: string): void {
    const { store, states, hashes } = this.build;
    if (!hashes.has(source)) this.build.addFile(store.absolute(source));
    const hash = hashes.get(source);
    if (!hash) return;
    states.keepText(store.absolute(source), hash);
    if (Object.hasOwn(this.snapshot.files, source)) return;
    this.snapshot.files[source] = { hash };
    this.storedAs = undefined;
  }
}
