import { cached } from "../../base/lists.js";
import { statOf } from "../../io/read.js";
import { isPreprocessed } from "../project/file-names.js";
import type { ProjectFiles } from "../project/files.js";
import { IncludeGraph } from "../project/includes.js";
import { compilingOf, settingsOf } from "../project/settings.js";
import { FileStates } from "../project/states.js";
import { latestTimeOf } from "../records/folder.js";
import type { RecordStore, Snapshot } from "../records/store.js";
import type { PlannedObject } from "./objects.js";

/** Keeps the project as it is before the tests start, so that later edits can be told without the notes or git. */
export class SnapshotTaker {
  /** The sources that were edited after objects that the tests ran had been compiled from them. */
  readonly uncompiledEdits = new Set<string>();
  private readonly snapshot: Snapshot;
  private readonly states: FileStates;
  private readonly times = new Map<string, number>();
  private readonly admitted = new Map<PlannedObject, boolean>();
  private afterLastBuild?: string[];
  private graph?: IncludeGraph;
  private storedAs?: string;

  constructor(
    private readonly project: ProjectFiles,
    private readonly store: RecordStore,
  ) {
    this.states = new FileStates(store, true);
    const files = this.states.ofProject(project);
    this.states.save();
    this.snapshot = {
      settings: settingsOf(store.build),
      ...compilingOf(project, files),
      files: Object.fromEntries(files),
    };
  }

  key(): string {
    return (this.storedAs ??= this.store.put(JSON.stringify(this.snapshot)));
  }

  /** Takes in an object's sources from outside the project, and says whether it was compiled from the snapshot's text. */
  admit(object: PlannedObject): boolean {
    return cached(this.admitted, object, () => {
      const sources = Object.keys(object.linked.functions);
      for (const source of sources) this.addOutside(source);
      const edited = [
        ...sources.filter((source) => this.timeOf(source) > object.builtAt),
        ...this.editedHeaders(object),
      ];
      for (const source of edited) this.uncompiledEdits.add(this.store.absolute(source));
      return edited.length === 0;
    });
  }

  private addOutside(source: string): void {
    if (Object.hasOwn(this.snapshot.files, source)) return;
    const state = this.states.of(this.store.absolute(source), isPreprocessed(source));
    if (!state) return;
    this.snapshot.files[source] = state;
    this.storedAs = undefined;
  }

  /** A header without code may not be included at all, so it only counts if nothing has been compiled since. */
  private editedHeaders({ linked }: PlannedObject): string[] {
    if (!this.afterLastBuild) {
      const lastBuild = latestTimeOf(this.project.notes);
      const { files } = this.snapshot;
      this.afterLastBuild = Object.keys(files).filter(
        (path) => files[path].includes && this.timeOf(path) > lastBuild,
      );
    }
    return this.afterLastBuild.filter((path) =>
      (this.graph ??= new IncludeGraph(this.snapshot)).isUsedBy(path, linked),
    );
  }

  private timeOf(source: string): number {
    return cached(this.times, source, () => statOf(this.store.absolute(source))?.mtimeMs ?? 0);
  }
}
