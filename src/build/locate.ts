import { type Notes, sourceCount, sourceName } from "../gcno/notes.js";
import { dirname, isAbsolute, isWithin, resolve } from "../io/paths.js";
import { existingPath, realPath } from "../io/walk.js";
import { SourceFolders } from "./build-system.js";
import { likeness } from "./likeness.js";
import type { Problem } from "./problem.js";
import {
  isSystemSource,
  isWindowsPath,
  mapped,
  type Move,
  moved,
  withoutSelfCwd,
  withSlashes,
} from "./recorded.js";
import { type Placement, searchSource } from "./search.js";

export interface LocateOptions {
  /** The root that the user named, absolute and with links resolved. */
  root?: string;
  pathMap: readonly Move[];
}

/** The root and the path map as the user gave them, in the form that paths are compared in. */
export function locateOptions({ root, pathMap = [] }: Partial<LocateOptions>): LocateOptions {
  const onDisk = (path: string): string => realPath(resolve(path));
  return {
    root: root === undefined ? undefined : onDisk(root),
    pathMap: pathMap.map(({ from, to }) => ({
      from: withSlashes(from).replace(/^\.\/(?=.)|(?<=.)\/+$/g, ""),
      to: onDisk(to),
    })),
  };
}

/** Where an object's sources are now. */
export interface ObjectSources {
  /** The absolute path of each source of the notes, whether or not a file is there. */
  paths: string[];
  /** The file that was compiled. */
  main: string;
  /** The compiler's working directory. */
  cwd: string;
  move?: Move;
}

/**
 * Turns the names in notes into paths on this disk. The object's main source shows how its tree has moved,
 * and the same move is applied to its other sources, so no file is picked for its name alone.
 */
export class SourceLocator {
  private readonly sourceFolders = new SourceFolders();
  private readonly realPaths = new Map<string, string | undefined>();

  constructor(
    private readonly options: LocateOptions,
    private readonly problems: Problem[],
  ) {}

  /** `notesPath` is absolute, and the notes have at least one function. */
  locate(notes: Notes, notesPath: string): ObjectSources {
    const fromWindows =
      isWindowsPath(notes.header.cwd) || (notes.header.cwd.length < 2 && sourceName(notes, 0).includes("\\"));
    const recordedCwd = withSlashes(notes.header.cwd, fromWindows);
    const names = Array.from({ length: sourceCount(notes) }, (_, source) =>
      withSlashes(sourceName(notes, source), fromWindows),
    );
    const { pathMap } = this.options;
    const chosen = names.map(
      (name) =>
        mapped(name, pathMap) ??
        (isAbsolute(name) ? undefined : mapped(`${recordedCwd || "."}/${name}`, pathMap)),
    );
    const main = mainSource(names, notesPath);
    const knownCwd = isAbsolute(withoutSelfCwd(recordedCwd)) ? resolve(recordedCwd) : undefined;
    const placement = chosen[main]
      ? {}
      : this.place(notes, main, withoutSelfCwd(names[main]), knownCwd, dirname(notesPath));
    const { cwd = knownCwd ?? dirname(notesPath), move } = placement;
    const paths = names.map((name, source) =>
      this.pathOf(chosen[source] ?? withoutSelfCwd(name), cwd, chosen[source] ? undefined : move),
    );
    return {
      paths,
      main: paths[main],
      cwd: mapped(cwd, pathMap) ?? (move && moved(cwd, move)) ?? this.real(cwd) ?? cwd,
      move,
    };
  }

  private place(
    notes: Notes,
    source: number,
    name: string,
    cwd: string | undefined,
    notesFolder: string,
  ): Placement {
    const asRecorded = isAbsolute(name) ? name : cwd && `${cwd}/${name}`;
    if (asRecorded && isSystemSource(asRecorded)) return {};
    const { root } = this.options;
    const found = asRecorded && this.real(asRecorded);
    const unmoved = cwd && isWithin(notesFolder, this.real(cwd) ?? cwd);
    if (found && unmoved) return {};
    const placements = searchSource({
      name,
      recorded: asRecorded && resolve(asRecorded),
      cwd,
      notesFolder,
      hints: [...(root ? [root] : []), ...this.sourceFolders.of(notesFolder)],
      root,
      likeness: (path) => likeness(notes, source, path),
    });
    if (placements.length === 1) return placements[0];
    if (placements.length > 1 && !found) {
      const detail = `could be ${placements
        .map(({ path }) => path)
        .sort()
        .join(" or ")}`;
      this.problems.push({ kind: "ambiguous-source", file: asRecorded ?? name, detail });
    }
    return {};
  }

  private pathOf(name: string, cwd: string, move: Move | undefined): string {
    // Not normalized yet: `..` after a link leads where the system takes it.
    const asRecorded = isAbsolute(name) ? name : `${cwd}/${name}`;
    // They are many, and seldom wanted.
    if (this.options.root === undefined && isSystemSource(asRecorded)) return asRecorded;
    const now = move && !isSystemSource(asRecorded) ? moved(resolve(asRecorded), move) : undefined;
    const real = (now && this.real(now)) ?? this.real(asRecorded);
    const { root } = this.options;
    if (real && (root === undefined || isWithin(real, root))) return real;
    // A link from inside the root to a file outside it keeps its own name.
    const plain = now ?? resolve(asRecorded);
    return real && !(isWithin(plain, root!) && this.real(plain)) ? real : plain;
  }

  private real(path: string): string | undefined {
    if (!this.realPaths.has(path)) this.realPaths.set(path, existingPath(path));
    return this.realPaths.get(path);
  }
}

/** The notes are named after the file that was compiled: `x.gcno`, `x.c.gcno`, `prog-x.gcno` or `src_x.c.gcno`. */
function mainSource(names: readonly string[], notesPath: string): number {
  if (names.length === 1) return 0;
  const stem = notesPath.slice(0, -".gcno".length);
  let main = 0;
  let bestRank = -1;
  for (let source = 0; source < names.length; source++) {
    if (isSystemSource(names[source])) continue;
    const file = names[source].slice(names[source].lastIndexOf("/") + 1);
    const isNamesake = stem.endsWith(file) || stem.endsWith(file.replace(/\.[^.]*$/, ""));
    const isCompiled = /\.(c|cc|cpp|cxx|c\+\+|m|mm|f|for|f\d\d)$/i.test(file);
    const rank = 2 * Number(isCompiled) + Number(isNamesake);
    if (rank > bestRank) [main, bestRank] = [source, rank];
  }
  return main;
}
