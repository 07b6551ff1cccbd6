// The headers that the reader has read, and the macros that they define.
import { cached } from "../../base/lists.js";
import type { SourceStore } from "../store.js";
import { type Define, type Directives, readDirectives } from "./directives.js";
import type { IncludedFile } from "./unit.js";

/** Some builds give each unit a macro of its own, and so a prelude of its own. */
const MOST_PRELUDES = 100;

/** A file that no unit includes, such as a unit's own source. */
export interface TopFile {
  file: Directives;
  /** As `Headers.latestDefine`, for this file alone. */
  latestDefines: Map<number, Define>;
}

/** The headers of a build. Each is read once, when a unit first includes it. */
export class Headers {
  /** The bytes of the headers that are kept. */
  size = 0;
  /** By path. One file may be the project's to one unit and a library's to another. */
  private readonly ofProject = new Map<string, Directives | undefined>();
  private readonly ofLibraries = new Map<string, Directives | undefined>();
  private readonly preludes = new Map<string, TopFile>();
  /** By the code of a name: null if only top files have defined it, and undefined if none has. */
  private readonly latestDefines: (Define | null | undefined)[] = [];

  constructor(readonly store: SourceStore) {}

  get({ path, isLibrary }: IncludedFile): Directives | undefined {
    const known = isLibrary ? this.ofLibraries : this.ofProject;
    return known.get(path) ?? cached(known, path, () => this.read(path));
  }

  /** Whether any file that has been read defines or undefines a name. */
  isEverDefined(name: number): boolean {
    return name < this.latestDefines.length && this.latestDefines[name] !== undefined;
  }

  /**
   * The last `#define` or `#undef` of a name that was read in any header. Each leads to the one before by `earlier`.
   */
  latestDefine(name: number): Define | undefined {
    return this.latestDefines[name] ?? undefined;
  }

  /** The directives of a prelude, which the units of a build mostly share. */
  prelude(text: string): TopFile {
    if (this.preludes.size > MOST_PRELUDES) this.preludes.clear();
    return cached(this.preludes, text, () => this.topFile("", Buffer.from(text)));
  }

  /** Reads a file that one unit alone sees, and does not keep it. */
  topFile(path: string, bytes: Buffer): TopFile {
    const file = readDirectives(path, bytes, this.store.vocabulary);
    const latestDefines = new Map<number, Define>();
    for (const define of file.defines) {
      define.earlier = latestDefines.get(define.name);
      latestDefines.set(define.name, define);
      this.makeRoomFor(define.name);
      this.latestDefines[define.name] ??= null;
    }
    return { file, latestDefines };
  }

  private read(path: string): Directives | undefined {
    const source = this.store.get(path);
    if (!source) return undefined;
    this.size += source.bytes.length;
    const file = readDirectives(path, source.bytes, this.store.vocabulary);
    for (const define of file.defines) {
      this.makeRoomFor(define.name);
      define.earlier = this.latestDefine(define.name);
      this.latestDefines[define.name] = define;
    }
    return file;
  }

  /** An array that is written past its end would become a slow one. */
  private makeRoomFor(name: number): void {
    while (this.latestDefines.length <= name) this.latestDefines.push(undefined);
  }
}
