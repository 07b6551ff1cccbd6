import { cached } from "../../base/lists.js";
import type { ObjectSources } from "../../build/locate.js";
import type { Notes } from "../../gcno/notes.js";
import { statOf } from "../../io/read.js";
import { compareWithBuild, type PlacedFunction, placedFunctions } from "../../source/compiled-text.js";
import { isAdaBinder } from "../../source/names/generated.js";
import { SourceStore } from "../../source/store.js";
import { type Finding, listed } from "./findings.js";

/** Copying a tree gives each file the time of its own copying, in no useful order. */
const COPYING_MILLISECONDS = 60_000;

interface SourceAge {
  /** When it last changed; undefined if it is gone. */
  changed: number | undefined;
  /** The notes files that it is newer than; if it is gone, all that name it. */
  older: string[];
  /** Where those notes put its functions. */
  functions: PlacedFunction[];
  /** Whether it is newer by more than copying the tree can explain. */
  isLate: boolean;
}

/** Finds the sources that are gone, or were changed after they were compiled. */
export class SourceAges {
  private readonly sources = new Map<string, SourceAge>();

  add(notesFile: string, notes: Notes, { paths, move, isSystem }: ObjectSources): void {
    const compiled = statOf(notesFile)?.mtimeMs ?? Infinity;
    for (const [number, path] of paths.entries()) {
      // gnatmake deletes the binder's source once it is compiled.
      if (isSystem(path) || isAdaBinder(path)) continue;
      const source = cached(this.sources, path, () => ({
        changed: statOf(path)?.mtimeMs,
        older: [],
        functions: [],
        isLate: false,
      }));
      const { changed } = source;
      if (changed !== undefined && changed <= compiled) continue;
      if (source.older.at(-1) !== notesFile) source.older.push(notesFile);
      if (source.functions.length === 0) source.functions = placedFunctions(notes, number);
      source.isLate ||= changed !== undefined && changed > compiled + (move ? COPYING_MILLISECONDS : 0);
    }
  }

  *findings(): Generator<Finding> {
    for (const [file, { changed, older: objects, functions, isLate }] of this.sources) {
      if (objects.length === 0) continue;
      if (changed === undefined) {
        yield { kind: "source-missing", file, message: `named by ${listed(objects)}`, objects };
        continue;
      }
      const text = new SourceStore().get(file);
      const verdict = text && compareWithBuild(text, { functions });
      const proof = verdict?.state === "edited" ? `, and ${verdict.reason}` : "";
      if (isLate || proof)
        yield { kind: "source-newer", file, message: `newer than ${listed(objects)}${proof}`, objects };
    }
  }
}
