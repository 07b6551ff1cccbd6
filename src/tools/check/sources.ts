import type { ObjectSources } from "../../build/locate.js";
import { isSystemSource } from "../../build/recorded.js";
import { statOf } from "../../io/read.js";
import { type Finding, listed } from "./findings.js";

/** Copying a tree gives each file the time of its own copying, in no useful order. */
const COPYING_MILLISECONDS = 60_000;

/** Finds the sources that are gone, or were changed after they were compiled. */
export class SourceAges {
  private readonly sources = new Map<string, { changed: number | undefined; objects: string[] }>();

  add(notesFile: string, { paths, move }: ObjectSources): void {
    const compiled = (statOf(notesFile)?.mtimeMs ?? Infinity) + (move ? COPYING_MILLISECONDS : 0);
    for (const path of new Set(paths)) {
      if (isSystemSource(path)) continue;
      const source = this.sources.get(path) ?? { changed: statOf(path)?.mtimeMs, objects: [] };
      this.sources.set(path, source);
      if (source.changed === undefined || source.changed > compiled) source.objects.push(notesFile);
    }
  }

  *findings(): Generator<Finding> {
    for (const [file, { changed, objects }] of this.sources) {
      if (objects.length === 0) continue;
      yield changed === undefined
        ? { kind: "source-missing", file, message: `named by ${listed(objects)}`, objects }
        : { kind: "source-newer", file, message: `newer than ${listed(objects)}`, objects };
    }
  }
}
