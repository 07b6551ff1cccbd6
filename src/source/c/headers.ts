// What the reader needs to know of a build, and the headers that it has read.
import { cached } from "../../base/lists.js";
import type { SourceStore } from "../store.js";
import { type Directives, type Include, readDirectives } from "./directives.js";

/** A name for a prelude to give as a value that is not known. */
export const UNKNOWN_VALUE = "__unknown";

/** How one source file was given to the compiler. */
export interface Unit {
  path: string;
  /** The compiler's own macros and the flags, written as the directives that they stand for. */
  prelude: string;
  /** Likewise, what the prelude leaves unknown is likely to be. */
  guesses: string;
  /** Whether the prelude holds every `-D` and `-include`. */
  knowsFlags: boolean;
  /** The files that an `#include` may mean. Only a thorough search looks among libraries and reads depfiles. */
  find(include: Include, includer: string, isThorough: boolean): readonly IncludedFile[];
}

export interface IncludedFile {
  path: string;
  isLibrary: boolean;
  /** False where the compiler may have found another file by that name. */
  isSure: boolean;
}

/** Some builds give each unit a macro of its own. */
const MOST_PRELUDES = 100;

/** The headers of a build. Each is read once, when a unit first includes it. */
export class Headers {
  /** By the code of a name: the headers that define or undefine it, and an empty list if only other files do. */
  readonly definers: (Directives[] | undefined)[] = [];
  /** By path: the project's, and the libraries'. */
  private readonly known = [
    new Map<string, Directives | undefined>(),
    new Map<string, Directives | undefined>(),
  ];

  /** The bytes of the headers that are kept. */
  size = 0;
  private readonly preludes = new Map<string, Directives>();

  constructor(readonly store: SourceStore) {}

  get({ path, isLibrary }: Omit<IncludedFile, "isSure">): Directives | undefined {
    const known = this.known[Number(isLibrary)];
    return (
      known.get(path) ??
      cached(known, path, () => {
        const source = this.store.get(path);
        const file = source && this.readOnce(path, source.bytes);
        this.size += source?.bytes.length ?? 0;
        for (const name of file?.defines.keys() ?? []) this.definers[name]!.push(file!);
        return file;
      })
    );
  }

  /** The directives of a prelude, which the units of a build mostly share. It is not among `definers`. */
  prelude(text: string): Directives {
    if (this.preludes.size > MOST_PRELUDES) this.preludes.clear();
    return cached(this.preludes, text, () => this.readOnce("", Buffer.from(text)));
  }

  /** For a file that one unit alone sees, and that is not kept. */
  readOnce(path: string, bytes: Buffer): Directives {
    const { definers } = this;
    const file = readDirectives(path, bytes, this.store.vocabulary);
    for (const name of file.defines.keys()) {
      while (definers.length <= name) definers.push(undefined);
      definers[name] ??= [];
    }
    return file;
  }
}
