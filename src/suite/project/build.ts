// The build as it is now: what each object's bytes and the build's records show, and what the project's files hold.
import { orDamage } from "../../base/error.js";
import { cached } from "../../base/lists.js";
import type { Binary } from "../../binary/binary.js";
import { binariesIn, windowOnBytes, withWindow } from "../../binary/open.js";
import { ObjectLoader } from "../../build/load.js";
import type { CompileFlags } from "../../build/records/command.js";
import { withoutSuffix } from "../../build/records/depfile.js";
import { BuildRecords } from "../../build/records/records.js";
import { join } from "../../io/paths.js";
import { statOf } from "../../io/read.js";
import { realPath } from "../../io/resolved.js";
import { readTextIfThere } from "../../io/text.js";
import { isCFamily } from "../../source/languages.js";
import { hashOf, type ObjectState, type RecordStore } from "../records/store.js";
import { type BuildFiles, findProjectFiles, type ProjectFiles } from "./files.js";
import { ALL_HABITS, type Habit, habitsOf } from "./habits.js";
import { FileStates } from "./states.js";

/** One compilation. Paths are as records hold them. */
export interface BuiltObject extends Pick<ObjectState, "digest" | "setup"> {
  /** Without a suffix. */
  path: string;
  /** In milliseconds since 1970. */
  builtAt: number;
  /** Its source and its headers, with their links resolved. Undefined where the build does not list them. */
  inputs: string[] | undefined;
  flags: CompileFlags | undefined;
  /** False for one that is not instrumented, or holds only data. */
  isCounted: boolean;
  habits: Habit[];
}

/** What an object's bytes show. */
type Contents = Pick<BuiltObject, "digest" | "habits"> & { hasMap: boolean };

/** Notes without a function hold little more than the name of a folder. */
const LARGEST_EMPTY_NOTES = 1024;

/** Paths are as records hold them. */
export class BuildState {
  readonly project: ProjectFiles;
  readonly states: FileStates;
  /** A hash of the options that the build was configured with. */
  readonly settings: string;
  readonly objects = new Map<string, BuiltObject>();
  /** The hash of each of the project's files, and of each input of an object. */
  readonly hashes = new Map<string, string>();
  /** The project's files in C or C++. */
  readonly sources: string[] = [];
  private readonly listsAreWhole: boolean;
  private readonly records = new BuildRecords();
  private readonly loader = new ObjectLoader([]);
  private readonly times = new Map<string, number>();
  private readonly storedInputs = new Map<string, string>();

  /** `programs` are those that stand for their objects, as the build keeps none. */
  constructor(
    files: BuildFiles,
    programs: readonly string[],
    readonly store: RecordStore,
  ) {
    this.project = findProjectFiles(files);
    // A compiler does not list what a precompiled header holds. Of CMake's, the build has a list of their own.
    this.listsAreWhole = !files.all.some(
      (path) => /\.[gp]ch(\/|$)/.test(path) && !path.includes("/cmake_pch"),
    );
    this.states = new FileStates(store);
    this.settings = settingsOf(store.build);
    const { watched, links, tracked } = this.project;
    for (const absolute of watched) {
      const path = this.addFile(absolute, tracked.has(absolute));
      if (isCFamily(path) && this.hashes.has(path)) this.sources.push(path);
    }
    for (const link of links) this.hashes.set(store.stored(link), hashOf(store.stored(realPath(link))));
    const byStem = new Map(files.objects.map((path) => [withoutSuffix(path), path]));
    // A precompiled header has notes too, but no program holds it.
    const stems = files.notes.map(withoutSuffix).filter((stem) => byStem.has(stem) || !statOf(`${stem}.gch`));
    for (const stem of new Set([...byStem.keys(), ...stems])) this.addObject(stem, byStem.get(stem));
    for (const program of programs) this.addObject(program, program);
  }

  /** When a file was last written, in milliseconds since 1970. */
  timeOf(path: string): number {
    return cached(this.times, path, () => this.states.statOf(this.store.absolute(path))?.mtimeMs ?? 0);
  }

  /** Gives the path as records hold it. */
  addFile(absolute: string, isWanted = true): string {
    const path = this.store.stored(absolute);
    const hash = this.states.hashOf(absolute, isWanted);
    if (hash) this.hashes.set(path, hash);
    return path;
  }

  /** `stem` is the absolute path without a suffix. Undefined where neither an object nor notes are there. */
  addObject(stem: string, file: string | undefined): BuiltObject | undefined {
    const notesPath = `${stem}.gcno`;
    const notes = this.states.statOf(notesPath);
    const stats = file === undefined ? notes : this.states.statOf(file);
    if (!stats) return undefined;
    const { digest, habits, hasMap } = this.contentsOf(file, notes && notesPath);
    const flags = this.records.flagsOf(file ?? notesPath);
    const inputs = (this.listsAreWhole ? this.records.filesOf(file ?? notesPath) : undefined)?.map((input) =>
      cached(this.storedInputs, input, () => this.addFile(realPath(input))),
    );
    const hasFunctions =
      notes !== undefined &&
      (notes.size > LARGEST_EMPTY_NOTES || !!this.loader.notes(notesPath)?.functions.length);
    const object: BuiltObject = {
      path: this.store.stored(stem),
      digest,
      setup: hashOf([flags?.compiler, flags?.words, inputs].join("\0")),
      builtAt: stats.mtimeMs,
      inputs,
      flags,
      isCounted: hasMap || hasFunctions,
      habits,
    };
    this.objects.set(object.path, object);
    return object;
  }

  private contentsOf(file: string | undefined, notes: string | undefined): Contents {
    const answer = file && this.states.answer("object", file, (bytes) => describe(file, bytes, notes));
    if (answer) {
      const [digest, map, ...habits] = answer.split(" ");
      return { digest, hasMap: map === "map", habits: habits as Habit[] };
    }
    // A compiler that also links keeps no object. Each compilation then counts as a change.
    const stats = this.states.statOf(notes ?? file!);
    return { digest: hashOf(`${stats?.mtimeMs} ${stats?.size}`), hasMap: false, habits: ALL_HABITS };
  }
}

/** An object's `Contents` as text, which `FileStates` can save: its digest, "map" or "none", and its habits. */
function describe(file: string, bytes: Buffer, notes: string | undefined): string {
  const read = orDamage(() => {
    const [binary] = binariesIn(windowOnBytes(file, bytes));
    const symbols = binary?.symbols() ?? [];
    // With link-time optimization, an object holds the compiler's own form, and its symbols say nothing.
    if (!binary || symbols.some(({ name }) => name === "__gnu_lto_slim")) return undefined;
    return [hasCoverageMap(binary) ? "map" : "none", ...habitsOf(symbols)];
  });
  const stamp = notes && orDamage(() => withWindow(notes, (window) => window.read(8, 4, "its stamp")));
  // GCC takes the stamp from the clock, so it alone tells two compilations of the same code apart.
  // A cross-compiler writes its notes in its own byte order, and the object in the target's.
  for (const word of stamp instanceof Buffer ? [stamp, Buffer.from(stamp).reverse()] : [])
    for (let at = bytes.indexOf(word); at >= 0; at = bytes.indexOf(word, at + 4)) bytes.fill(0, at, at + 4);
  return [hashOf(bytes), ...(Array.isArray(read) ? read : ["none", ...ALL_HABITS])].join(" ");
}

/** Whether it has functions with LLVM's source-based coverage. */
export function hasCoverageMap({ sections }: Binary): boolean {
  return sections.some(({ name }) => /^(__llvm_covfun|\.lcovfun)/.test(name));
}

function settingsOf(build: string): string {
  const cache = readTextIfThere(join(build, "CMakeCache.txt")) ?? "";
  // CMake gives an entry its type, and adds internal ones, as it goes.
  const options = [...cache.matchAll(/^([^#/\n][^:\n]*):(?!INTERNAL|STATIC)\w+=(.*)$/gm)];
  const others = ["meson-info/intro-buildoptions.json", "config.status"].map((name) =>
    readTextIfThere(join(build, name)),
  );
  return hashOf([...options.map(([, name, value]) => `${name}=${value}`).sort(), ...others].join("\n"));
}
