// Asks a build what it wrote down: how each object is compiled, from which files, and whether it is still built.
// Every answer may be undefined, which means that the build kept no such record. No command found here is run.
import { append, cached } from "../../base/lists.js";
import { ancestorsOf, basename, dirname, isWithin, join, resolve } from "../../io/paths.js";
import { statOf } from "../../io/read.js";
import { realPath } from "../../io/resolved.js";
import type { Listings } from "../../io/walk.js";
import { readRecord, SourceFolders } from "../build-system.js";
import type { Move } from "../recorded.js";
import { CMAKE_MAKEFILE, readCMakeMakefiles } from "./cmake-makefiles.js";
import { type CompileCommand, type CompileFlags, flagsOf } from "./command.js";
import { COMPILE_COMMANDS, readCompileCommands } from "./compile-commands.js";
import { readDepfile, withoutSuffix } from "./depfile.js";
import { NINJA_LOG, NINJA_MANIFEST, readNinjaLog, readNinjaManifest } from "./ninja.js";

/** The commands that are written down in one folder. */
interface RecordedBuild {
  folder: string;
  move?: Move;
  commands: CompileCommand[];
  /** By the path of the object without its suffix, which the notes share. */
  byObject: Map<string, CompileCommand>;
  /** The commands that name no object, by the stem of their source. */
  byStem: Map<string, CompileCommand[]>;
  bySource?: Map<string, CompileCommand[]>;
  /** Of the rules that the build runs. A compile_commands.json may be older than they, or hold only a part. */
  rules?: { files: string[]; time: number };
  ninjaLog?: (object: string) => string[] | undefined;
}

const GENERATORS = [
  { file: NINJA_MANIFEST, read: readNinjaManifest },
  { file: CMAKE_MAKEFILE, read: readCMakeMakefiles },
];

/** The folders that CMake and Meson keep for the objects of one target. */
const TARGET_FOLDER = /\/(CMakeFiles\/[^/]+\.dir|[^/]+\.p)\//;

const shared = new WeakMap<Listings, BuildRecords>();

/** The steps of one report share its listings of folders, and through them the records that have been read. */
export function recordsFor(listings: Listings | undefined): BuildRecords {
  const records = (listings && shared.get(listings)) ?? new BuildRecords(new SourceFolders(listings));
  if (listings) shared.set(listings, records);
  return records;
}

/**
 * Reads each record when it is first needed, and only once, so keep one for each thread. An object is named by its own
 * path or by that of its notes. Paths are absolute. Those in answers may pass through links.
 */
export class BuildRecords {
  private readonly builds = new Map<string, RecordedBuild | undefined>();
  private readonly buildsAbove = new Map<string, RecordedBuild[]>();
  private readonly flags = new Map<CompileCommand, CompileFlags | undefined>();
  private readonly times = new Map<string, number | undefined>();

  constructor(readonly sourceFolders = new SourceFolders()) {}

  /** How an object is compiled. */
  commandOf(object: string): CompileCommand | undefined {
    const builds = this.buildsOf(dirname(object));
    if (builds.length === 0) return undefined;
    const stem = withoutSuffix(object);
    for (const { byObject } of builds) if (byObject.has(stem)) return byObject.get(stem);
    // Without `-c -o`, the notes of x.c are x.gcno or PROGRAM-x.gcno.
    const stems = basename(stem)
      .split("-")
      .map((_, first, parts) => parts.slice(first).join("-"));
    const fitting = builds
      .flatMap(({ byStem }) => stems.flatMap((each) => byStem.get(each) ?? []))
      .filter(({ folder }) => isWithin(object, folder));
    return fitting.length === 1 ? fitting[0] : undefined;
  }

  /** The flags of an object, or of one of the commands that this class gives. */
  flagsOf(object: string | CompileCommand): CompileFlags | undefined {
    const command = typeof object === "string" ? this.commandOf(object) : object;
    return command && cached(this.flags, command, () => flagsOf(command));
  }

  /** The commands that compile a source, in the build that holds `folder`. The source has its links resolved. */
  commandsFor(source: string, folder: string): CompileCommand[] | undefined {
    const [build] = this.buildsOf(folder);
    if (!build) return undefined;
    if (!build.bySource) {
      build.bySource = new Map();
      for (const command of build.commands) append(build.bySource, realPath(command.source), command);
    }
    return build.bySource.get(source) ?? (build.rules ? [] : undefined);
  }

  /**
   * The files that an object was last compiled from: its source, and its headers. `-MMD` leaves out those of the
   * system and of `-isystem`. `cwd` is the compiler's folder, where the notes have it.
   */
  filesOf(object: string, cwd?: string): string[] | undefined {
    const command = this.commandOf(object);
    const files = this.listedFor(command?.object ?? object, command, cwd);
    if (!files || !command) return files;
    // The headers inside a precompiled one are listed only where that is compiled.
    const lists = this.precompiledFor(command).map((header) =>
      this.listedFor(header, this.commandOf(header)),
    );
    return lists.every((list) => list !== undefined) ? [...new Set(files.concat(...lists))] : undefined;
  }

  /** Whether the rules that the build runs have this object. */
  stillMakes(object: string): boolean {
    return this.buildsOf(dirname(object)).some(
      ({ rules, byObject }) => rules && byObject.has(withoutSuffix(object)),
    );
  }

  /**
   * Whether the build once made these notes and no longer does: they lie in the folder of a target, and the rules,
   * which have been generated since, lack their object.
   */
  hasDropped(notes: string): boolean {
    const [build] = this.buildsOf(dirname(notes));
    if (!build?.rules || this.stillMakes(notes)) return false;
    const inBuild = withoutSuffix(notes).slice(build.folder.length);
    // Notes may have been copied into a folder of the build, for counts that GCOV_PREFIX sends there.
    const mayBeCopy = [...inBuild.matchAll(/\//g)].some(({ index }) =>
      build.byObject.has(build.folder + inBuild.slice(index)),
    );
    return (
      TARGET_FOLDER.test(inBuild) &&
      (!mayBeCopy || this.timeOf(`${withoutSuffix(notes)}.o`) !== undefined) &&
      this.sourceFolders.innermostBuildOf(dirname(notes)) === build.folder &&
      build.commands.some(({ object }) => object && isWithin(object, build.folder)) &&
      (this.timeOf(notes) ?? Infinity) <= build.rules.time
    );
  }

  /**
   * Whether the rules of the build that holds `folder` mention a file of one of these names, as they do for all that
   * they make.
   */
  rulesName(folder: string, names: readonly string[]): boolean {
    const files = (names.length > 0 && this.buildsOf(folder)[0]?.rules?.files) || [];
    return files.some((file) => {
      const text = readRecord(file) ?? "";
      return names.some((name) => text.includes(`/${name}`));
    });
  }

  /** The precompiled headers that stand in for a command's `-include`. */
  private precompiledFor(command: CompileCommand): string[] {
    const flags = this.flagsOf(command);
    if (!flags) return [];
    const folders = [flags.folder, ...flags.quoteFolders, ...flags.includeFolders];
    const headers = flags.forcedIncludes.flatMap((name) => folders.map((folder) => resolve(folder, name)));
    return [...new Set(headers)]
      .flatMap((header) => [`${header}.gch`, `${header}.pch`])
      .filter((path) => this.timeOf(path) !== undefined);
  }

  private listedFor(object: string, command?: CompileCommand, cwd?: string): string[] | undefined {
    const [build] = this.buildsOf(dirname(object));
    if (build) build.ninjaLog ??= readNinjaLog(build.folder, build.move);
    const logged = build?.ninjaLog?.(object);
    const list = logged
      ? { record: join(build.folder, NINJA_LOG), files: logged }
      : readDepfile(object, command?.folder ?? cwd, build?.move);
    if (!list) return undefined;
    // An object that was compiled again after an edit, and left no new list, may include other files now.
    const [listedAt, builtAt] = [list.record, object].map((path) => this.timeOf(path) ?? 0);
    const isEditedBetween = (path: string): boolean => {
      const time = this.timeOf(path) ?? 0;
      return time > listedAt && time <= builtAt;
    };
    return builtAt > listedAt && list.files.some(isEditedBetween) ? undefined : list.files;
  }

  private timeOf(path: string): number | undefined {
    return cached(this.times, path, () => statOf(path)?.mtimeMs);
  }

  /** The builds that hold a folder, nearest first. */
  private buildsOf(folder: string): RecordedBuild[] {
    return cached(this.buildsAbove, folder, () =>
      ancestorsOf(folder).flatMap((above) => cached(this.builds, above, () => this.read(above)) ?? []),
    );
  }

  private read(folder: string): RecordedBuild | undefined {
    const { sourceFolders } = this;
    const has = (name: string): boolean => sourceFolders.holds(folder, name.split("/")[0]);
    // A folder that was configured anew for another generator keeps the rules of the first.
    const [generator] = GENERATORS.filter(({ file }) => has(file))
      .map(({ file, read }) => ({ read, time: this.timeOf(join(folder, file)) ?? -1 }))
      .filter(({ time }) => time >= 0)
      .sort((a, b) => b.time - a.time);
    const move = sourceFolders.moveOf(folder);
    const rules = generator?.read(folder, move);
    const commands =
      rules?.commands ?? (has(COMPILE_COMMANDS) ? readCompileCommands(folder, move) : undefined);
    if (!commands) return undefined;
    const byObject = new Map<string, CompileCommand>();
    const byStem = new Map<string, CompileCommand[]>();
    for (const command of commands) {
      if (command.object) byObject.set(withoutSuffix(command.object), command);
      else append(byStem, withoutSuffix(basename(command.source)), command);
    }
    return {
      folder,
      move,
      commands,
      byObject,
      byStem,
      rules: rules && { files: rules.files, time: generator.time },
    };
  }
}
