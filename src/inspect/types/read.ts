// Gathers the types that a build's objects, libraries and programs define.
import { FormatError } from "../../base/error.js";
import { cached, compareText } from "../../base/lists.js";
import { membersOf } from "../../binary/archive.js";
import type { Binary, FileWindow } from "../../binary/binary.js";
import { pathFrom } from "../../binary/dwarf/files.js";
import { DebugSections } from "../../binary/dwarf/sections.js";
import { type DefinedType, typesOf } from "../../binary/dwarf/types.js";
import { type UnitReader, unitsIn } from "../../binary/dwarf/units.js";
import { binariesIn, withWindow } from "../../binary/open.js";
import { FileError } from "../../io/errors.js";
import { basename, dirname, resolve } from "../../io/paths.js";
import { isFile } from "../../io/read.js";
import { walkFiles } from "../../io/walk.js";

/** One compilation of one source. */
export interface DebugCompilation {
  /** The object's path, or `FILE(NAME)` for one that was found only within a library or a program. */
  object: string;
  /** Its main source; undefined for a unit that holds only a type. */
  source: string | undefined;
  compiledIn: string;
  isCxx: boolean;
  /** The programs and shared libraries that it was linked into. */
  programs: Set<string>;
}

export interface TypeDefinition extends DefinedType {
  users: DebugCompilation[];
}

/** DWARF's codes for the editions of C++, and for Objective-C++. */
const CXX = new Set([0x04, 0x11, 0x19, 0x1a, 0x21, 0x2a, 0x2b, 0x3a]);
/** Those for C and Objective-C. Other languages, such as Rust, name their types by other rules. */
const C = new Set([0x01, 0x02, 0x0c, 0x10, 0x1d, 0x2c, 0x3e]);

const OBJECT_NAME = /\.(o|obj)$/i;
const LIBRARY_NAME = /\.(a|lib)$/i;
const PROGRAM_NAME = /^[^.]+$|\.(so(\.\d+)*|dylib|dll|exe|elf|out|axf|ko|debug|test|bin)$/i;
/** What CMake and Meson build to try the compiler. */
const NO_PART_OF_BUILD = /^(CompilerId\w+|CMakeTmp|CMakeScratch|meson-private)$/;

export class BuildTypes {
  /** By name, and then by size and place. */
  readonly definitions = new Map<string, Map<string, TypeDefinition>>();
  readonly compilations = new Map<string, DebugCompilation>();
  /** Objects that were compiled without `-g`, or with their debug information kept elsewhere. */
  readonly withoutTypes: string[] = [];
  readonly errors: (FormatError | FileError)[] = [];
  private readonly buildIds = new Set<string>();

  /** Objects come first, so that a type is listed with them and not with the libraries that hold them again. */
  read(paths: readonly string[]): this {
    const rank = (path: string): number => (OBJECT_NAME.test(path) ? 0 : LIBRARY_NAME.test(path) ? 1 : 2);
    const files = [...new Set(paths.flatMap((path) => this.filesIn(path)))];
    for (const path of files.sort((a, b) => rank(a) - rank(b) || compareText(a, b))) {
      try {
        withWindow(path, (file) => this.add(file));
      } catch (error) {
        if (!(error instanceof FormatError || error instanceof FileError)) throw error;
        this.errors.push(error);
      }
    }
    return this;
  }

  /** Throws a `FormatError`. */
  add(file: FileWindow): void {
    for (const binary of binariesIn(file).slice(0, 1))
      this.addBinary(binary, file.name, OBJECT_NAME.test(file.name));
    for (const [name, member] of membersOf(file))
      for (const binary of binariesIn(member)) this.addBinary(binary, `${file.name}(${name})`, false);
  }

  private filesIn(path: string): string[] {
    if (isFile(path)) return [resolve(path)];
    return walkFiles(path, {
      wanted: (name) => [OBJECT_NAME, LIBRARY_NAME, PROGRAM_NAME].some((pattern) => pattern.test(name)),
      skips: (folder) => NO_PART_OF_BUILD.test(basename(folder)),
      followLinks: true,
      onError: (error) => this.errors.push(error),
    }).map(({ target }) => target);
  }

  /** `isOwnFile` for an object that is a file of its own, and no member of a library. */
  private addBinary(binary: Binary, path: string, isOwnFile: boolean): void {
    // One program may lie under many names.
    const id = binary.kind === "object" ? undefined : binary.buildId();
    const sections = new DebugSections(binary, path);
    if (!sections.has("info")) return void (isOwnFile && this.withoutTypes.push(path));
    if (id && this.buildIds.has(id)) return;
    if (id) this.buildIds.add(id);
    let compiledIn = dirname(path);
    for (const unit of unitsIn(sections)) {
      // A unit that holds only a type names no folder, and follows the one that does.
      const { name, folder = compiledIn, language = 0, splitFile } = unit.head;
      if (splitFile !== undefined && isOwnFile) this.withoutTypes.push(path);
      if (!C.has(language) && !CXX.has(language)) continue;
      compiledIn = pathFrom(dirname(path), folder);
      const source = name === undefined ? undefined : pathFrom(compiledIn, name);
      const object = binary.kind === "object" || !source ? path : `${path}(${basename(source)})`;
      const found: DebugCompilation = {
        object,
        source,
        compiledIn,
        isCxx: CXX.has(language),
        programs: new Set(),
      };
      // A library or a program holds a copy of each object's unit, which is known by its source and its length.
      const key = `${source ?? `${path} ${unit.start} ${this.compilations.size}`} ${unit.end - unit.start} ${compiledIn}`;
      const known = isOwnFile ? undefined : this.compilations.get(key);
      if (binary.kind !== "object") (known ?? found).programs.add(path);
      if (known) continue;
      this.compilations.set(key, found);
      this.addTypes(unit, found);
    }
  }

  private addTypes(unit: UnitReader, user: DebugCompilation): void {
    for (const type of typesOf(unit, user.compiledIn)) {
      const known = cached(this.definitions, type.name, () => new Map<string, TypeDefinition>());
      cached(known, `${type.size} ${type.line} ${type.file}`, () => ({ ...type, users: [] })).users.push(
        user,
      );
    }
  }
}
