// Finds what a build with LLVM's source-based coverage leaves: profiles, and the files that may hold a coverage map.
import { orDamage } from "../base/error.js";
import { compareText } from "../base/lists.js";
import { binariesIn, withWindow } from "../binary/open.js";
import { FileError } from "../io/errors.js";
import { fromNative } from "../io/paths.js";
import { statOf } from "../io/read.js";
import { type WalkedFile, walkFiles } from "../io/walk.js";
import { isProfile } from "../llvm/profile.js";
import { type InputFile, type InputFiles, isAnyUnder, isProbe, mayBeLlvmFile } from "./find.js";

/** Each list is sorted by path, and has a file once, however many links lead to it. */
export interface LlvmFiles {
  /** Raw profiles, and the merged ones that were named. */
  profiles: InputFile[];
  /** Programs, libraries and object files, and files that only their content can tell from those. */
  binaries: BinaryFile[];
  /** Merged profiles that were not named. They do not count: each may hold another, or be of runs since deleted. */
  merged: InputFile[];
  /** The files that were named and are none of these. */
  reports: InputFile[];
}

export interface BinaryFile extends InputFile {
  /** When the file was last written, in milliseconds. */
  builtAt: number;
  /** Whether the user named this file, rather than a folder that holds it. */
  isNamed: boolean;
}

const RAW_PROFILE = /\.profraw$/i;
const MERGED_PROFILE = /\.profdata$/i;
/** rustc keeps the pieces of earlier builds, under new names each time. */
const RUST_LEFTOVER = /\/incremental\/.*\.o$|\.rcgu\.o$/;
const SMALLEST_BINARY = 256;

/** `inputs` is what `findInputs` made of the same paths. No folder is read again. */
export function findLlvmFiles(paths: readonly string[], inputs: InputFiles): LlvmFiles {
  const { notes, listings } = inputs;
  const searched = paths
    .map(fromNative)
    .filter((path) => statOf(path)?.isDirectory())
    .map((folder) => {
      const files = walkFiles(folder, {
        wanted: mayBeLlvmFile,
        followLinks: true,
        onError: () => {},
        listings,
      });
      return { folder, files: files.filter(({ path }) => !isProbe(`/${path}`) && !RUST_LEFTOVER.test(path)) };
    });
  const found = searched.flatMap(({ files }) => files);
  const named = inputs.reports.map((file) => ({ file, kind: kindOfNamed(file.path) }));
  const namedAs = (wanted: Kind): InputFile[] =>
    named.flatMap(({ file, kind }) => (kind === wanted ? file : []));
  const profiles = [...namedAs("profile"), ...found.filter(({ path }) => RAW_PROFILE.test(path))];

  const mayHoldPrograms = (folder: string): boolean => profiles.length > 0 || !isAnyUnder(notes, folder);
  const candidates = searched
    .flatMap(({ folder, files }): WalkedFile[] => (mayHoldPrograms(folder) ? files : []))
    .filter(({ path }) => !RAW_PROFILE.test(path) && !MERGED_PROFILE.test(path));
  const namedBinaries = new Set(namedAs("binary"));
  return {
    profiles: distinct(profiles).map(({ file }) => file),
    binaries: distinct([...namedBinaries, ...candidates])
      .filter(({ size }) => size >= SMALLEST_BINARY)
      .map(({ file, builtAt }) => ({ ...file, builtAt, isNamed: namedBinaries.has(file) })),
    merged: found.filter(({ path }) => MERGED_PROFILE.test(path)),
    reports: namedAs("report"),
  };
}

type Kind = "profile" | "binary" | "report";

/**
 * Tells what a named file is, by its suffix or its first bytes. A pipe can be read only once, so it is taken for a
 * report.
 */
function kindOfNamed(path: string): Kind {
  if (RAW_PROFILE.test(path) || MERGED_PROFILE.test(path)) return "profile";
  if (!mayBeLlvmFile(path) || !statOf(path)?.isFile()) return "report";
  try {
    return withWindow(path, (file) => {
      if (file.size >= 8 && isProfile(file.read(0, 8, "its header"))) return "profile";
      const binaries = orDamage(() => binariesIn(file));
      return Array.isArray(binaries) && binaries.length === 0 ? "report" : "binary";
    });
  } catch (error) {
    if (error instanceof FileError) return "report";
    throw error;
  }
}

/** Each file once, however many hard links it has. Git, for one, installs its program under a hundred names. */
function distinct(files: readonly InputFile[]): { file: InputFile; size: number; builtAt: number }[] {
  const seen = new Set<string>();
  return files
    .toSorted((a, b) => compareText(a.path, b.path))
    .flatMap((file) => {
      const { dev, ino, size = 0, mtimeMs: builtAt = 0 } = statOf(file.path) ?? {};
      // Some file systems number no files, and on Windows a number may be too large to be exact.
      const identity = ino && Number.isSafeInteger(ino) ? `${dev} ${ino}` : file.absolute;
      if (seen.has(identity)) return [];
      seen.add(identity);
      return { file, size, builtAt };
    });
}
