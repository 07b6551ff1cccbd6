import type { Notes } from "../gcno/notes.js";
import { dirname, isWithin } from "../io/paths.js";
import { isFile } from "../io/read.js";
import { isProbe } from "./find.js";
import { type LocateOptions, SourceLocator } from "./locate.js";
import type { Problem } from "./problem.js";
import { isSystemSource, type Move, moved } from "./recorded.js";
import { chooseRoot } from "./root.js";

/** Where a build lies, as its objects show it. Plain data, with absolute paths. */
export interface Layout {
  /** The main source of each object. */
  compiled: string[];
  buildFolders: string[];
  moves: Move[];
}

/** Locates the sources of one object after another, and keeps what the choice of root needs. */
export class LayoutRecorder {
  readonly layout: Layout = { compiled: [], buildFolders: [], moves: [] };
  private readonly locator: SourceLocator;

  constructor(
    private readonly options: LocateOptions,
    problems: Problem[],
  ) {
    this.locator = new SourceLocator(options, problems);
  }

  /** The absolute path of each source of the notes. Undefined for notes with no function, and for a probe. */
  place(notes: Notes, notesPath: string): string[] | undefined {
    if (notes.functions.length === 0) return undefined;
    const { paths, main, cwd, move } = this.locator.locate(notes, notesPath);
    if (isProbe(main)) return undefined;
    if (!isSystemSource(main)) this.layout.compiled.push(main);
    this.layout.buildFolders.push(cwd, dirname(notesPath));
    if (move) this.layout.moves.push(move);
    return paths;
  }

  /** Until the root has been chosen, all but system headers may be in the report. */
  mayBeReported(path: string): boolean {
    const { root } = this.options;
    if (root === undefined) return !isSystemSource(path);
    return root === "/" || (isWithin(path, root) && !path.endsWith(">"));
  }
}

export interface Project {
  /** Undefined when none was named and the build has no sources. */
  root?: string;
  compiled: string[];
  /** The final path of a source. */
  pathOf: (path: string) => string;
}

/** Draws the conclusions that need every object. `sources` are the paths that hold code. */
export function projectOf(
  layouts: readonly Layout[],
  sources: readonly string[],
  namedRoot?: string,
): Project {
  const moves = [
    ...new Map(
      layouts.flatMap((layout) => layout.moves).map((move) => [`${move.from}\0${move.to}`, move]),
    ).values(),
  ];
  const pathOf = (path: string): string => (moves.length > 0 ? followMoves(path, moves) : path);
  const compiled = layouts
    .flatMap((layout) => layout.compiled)
    .map(pathOf)
    .sort();
  if (namedRoot !== undefined || compiled.length + sources.length === 0)
    return { root: namedRoot, compiled, pathOf };
  const buildFolders = [...new Set(layouts.flatMap((layout) => layout.buildFolders))].sort();
  const now = sources.map(pathOf).sort();
  return {
    root: chooseRoot({ compiled: compiled.length > 0 ? compiled : now, sources: now, buildFolders }),
    compiled,
    pathOf,
  };
}

/** An object whose main source is gone cannot tell how its tree moved. The other objects can, if they agree. */
function followMoves(path: string, moves: readonly Move[]): string {
  const concerned = moves.filter(({ from, to }) => isWithin(path, from) && !isWithin(path, to));
  const places = new Set(concerned.map((move) => moved(path, move)!));
  return places.size === 1 && !isFile(path) ? [...places][0] : path;
}
