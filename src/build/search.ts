// The search for an object's main source after its tree was moved, copied or recorded under another name.
import { withHighest } from "../base/lists.js";
import {
  ancestorsOf,
  basename,
  currentFolder,
  dirname,
  isAbsolute,
  isSharedFolder,
  isTopFolder,
  isWithin,
  join,
  sharedTail,
  unsharedAncestorsOf,
} from "../io/paths.js";
import { statOf } from "../io/read.js";
import { realPath } from "../io/resolved.js";
import { namesIn } from "../io/walk.js";
import { hasCompiledSuffix } from "../source/languages.js";
import { isBuildFileName, repositoryOf } from "./build-system.js";
import type { FileFinder } from "./file-finder.js";
import { type Move, moveBetween, moved } from "./recorded.js";

/** An object's main source, which is not simply where its notes say. */
export interface WantedSource {
  /** As the compiler was given it. */
  name: string;
  /** Its absolute path when it was compiled; undefined when the name is relative and the notes lack the folder. */
  recorded?: string;
  /** The compiler's working directory, as recorded. */
  cwd?: string;
  notesFolder: string;
  /** Further folders that the sources may be in. */
  hints: string[];
  /** The folder that the user named, which settles a tie. */
  root?: string;
  /** How well a file's text fits the notes; 0 for not at all. */
  likeness: (path: string) => number;
}

/** How to read all of an object's paths: from this working directory, and then moved. */
export interface Placement {
  cwd?: string;
  move?: Move;
}

interface SourceCandidate extends Placement {
  path: string;
  /** How many trailing parts of the recorded path it has. */
  parts: number;
}

/**
 * The placements that fit best; more than one means that a choice would be a guess. In order, it tries the place that
 * follows from the move of the working directory, the folders above the notes and the hints, and then the folders
 * beside the build.
 */
export function searchSource(wanted: WantedSource, finder: FileFinder): (Placement & { path: string })[] {
  const { recorded, notesFolder } = wanted;
  const cwdMove = moveOfCwd(wanted);
  const movedWithCwd = recorded && cwdMove && moved(recorded, cwdMove);
  if (movedWithCwd && finder.find(movedWithCwd)) return [{ path: movedWithCwd, move: cwdMove }];
  const isStillThere = recorded !== undefined && finder.find(recorded) !== undefined;
  const isOwn = (candidate: SourceCandidate): boolean =>
    !isInOtherCheckout(wanted, candidate) && !(isStillThere && isAboveOriginal(wanted, candidate));
  const search = (bases: readonly string[], needsProof: boolean): SourceCandidate[] =>
    bestCandidates(
      wanted,
      bases.flatMap((base) => candidatesIn(wanted, base, finder)).filter(isOwn),
      needsProof,
    );
  const near = search([...ancestorsOf(notesFolder), ...wanted.hints], isStillThere);
  if (near.length > 0) return near;
  if (isStillThere) return goneFromCopy(recorded, cwdMove ?? moveOfCheckout(wanted));
  // A file that is gone from a folder that is still there was deleted, not moved. The exception is a name that
  // starts with `./`: a prefix map wrote it, so the recorded folder is not where the file ever was.
  if (recorded && !wanted.name.startsWith("./") && statOf(dirname(recorded))) return [];
  const cwdNow = wanted.cwd && cwdMove && moved(wanted.cwd, cwdMove);
  const far = search([currentFolder(), ...neighboursOf(cwdNow ?? notesFolder)], true);
  return far.length > 0 || !movedWithCwd ? far : [{ path: movedWithCwd, move: cwdMove }];
}

/**
 * How the compiler's working directory has moved. Objects are written in it or below it, so it is now the folder above
 * the notes whose path ends most like its own.
 */
function moveOfCwd({ cwd, notesFolder }: WantedSource): Move | undefined {
  if (!cwd) return undefined;
  const [now] = ancestorsOf(notesFolder).sort((a, b) => sharedTail(b, cwd) - sharedTail(a, cwd));
  return sharedTail(now, cwd) > 0 ? moveBetween(cwd, now) : undefined;
}

/** The move from the repository that the notes were compiled in to the one that they lie in, if those differ. */
function moveOfCheckout({ cwd, notesFolder }: WantedSource): Move | undefined {
  const [from, to] = [cwd && repositoryOf(realPath(cwd)), repositoryOf(notesFolder)];
  return from && to && from !== to ? { from, to } : undefined;
}

/**
 * The path that a missing source would have in a copy of the project. When a project was copied with its notes, a file
 * that the copy has lost must not be taken from the original.
 */
function goneFromCopy(recorded: string, move: Move | undefined): (Placement & { path: string })[] {
  const path = move && moved(recorded, move);
  const isCopy = path && shareNames(move, path, (name) => isBuildFileName(name) || hasCompiledSuffix(name));
  return isCopy ? [{ path, move }] : [];
}

/**
 * Whether a candidate lies in a second checkout, beside the project or around it. Such a checkout still has the files
 * that the project has renamed or deleted, and taking one would count code that is gone.
 */
function isInOtherCheckout({ name, notesFolder, root }: WantedSource, candidate: SourceCandidate): boolean {
  const { path, cwd } = candidate;
  const move = candidate.move && moveBetween(candidate.move.from, candidate.move.to);
  const to = move?.to ?? cwd!;
  if (root !== undefined && root !== "/" && isWithin(path, root) && !isWithin(notesFolder, root))
    return false;
  return (move ? [move.from] : unsharedAncestorsOf(notesFolder)).some((from) => {
    const hasLeft = isWithin(notesFolder, to) && (isWithin(to, from) || !isWithin(notesFolder, from));
    if (hasLeft || isWithin(path, from) || isSharedFolder(from)) return false;
    // Two checkouts have the same `.git`, sources or build files in the same places. Sources and build files prove
    // nothing where one tree holds the other, as a project has namesakes at many depths. Nor do build files after a
    // prefix map to `.`, where `from` is a build folder with a Makefile of its own.
    const isMark = (each: string): boolean =>
      each === ".git" ||
      (!isWithin(from, to) && (hasCompiledSuffix(each) || (isBuildFileName(each) && !name.startsWith("./"))));
    return shareNames({ from, to }, path, isMark);
  });
}

/**
 * Whether both trees of a move have an entry that `isMark` accepts, in one of the folders on the way to `path`. `path`
 * lies in `to`.
 */
function shareNames({ from, to }: Move, path: string, isMark: (name: string) => boolean): boolean {
  const folders = ancestorsOf(dirname(path)).filter((folder) => isWithin(folder, to));
  return folders.some((folder) =>
    namesIn(moved(folder, { from: to, to: from })!).some(
      (name) => isMark(name) && statOf(join(folder, name)),
    ),
  );
}

/**
 * Whether a candidate is only a namesake in a folder above the original source. A true copy, made together with the
 * notes, does not lie there, unless the notes are beside it or the user named that folder.
 */
function isAboveOriginal({ notesFolder, root }: WantedSource, { path, move }: SourceCandidate): boolean {
  return (
    move !== undefined && isWithin(move.from, move.to) && move.to !== root && dirname(path) !== notesFolder
  );
}

/** The folders beside a build folder and beside its parent, one of which may be the checkout. */
function neighboursOf(buildFolder: string): string[] {
  return ancestorsOf(buildFolder)
    .slice(1, 3)
    .filter((folder) => !isSharedFolder(folder))
    .flatMap((folder) => namesIn(folder).map((name) => join(folder, name)));
}

/** The candidates that tie for the best fit. With `needsProof`, one counts only if its text fits the notes. */
function bestCandidates(
  wanted: WantedSource,
  candidates: readonly SourceCandidate[],
  needsProof: boolean,
): SourceCandidate[] {
  const byFile = new Map<string, SourceCandidate>();
  for (const candidate of candidates) {
    const real = realPath(candidate.path);
    if (candidate.parts > (byFile.get(real)?.parts ?? 0)) byFile.set(real, candidate);
  }
  // The file at the recorded place is the fallback. A copy that has travelled with the notes comes first.
  if (wanted.recorded) byFile.delete(realPath(wanted.recorded));
  const scores = new Map(
    [...byFile.values()].map((candidate) => [candidate, wanted.likeness(candidate.path)]),
  );
  const isBeside = ({ path }: SourceCandidate): boolean => dirname(path) === wanted.notesFolder;
  // A bare file name is no evidence, unless the notes lie beside it or the user pointed there.
  const isPlausible = (candidate: SourceCandidate): boolean =>
    candidate.parts > 1 || isBeside(candidate) || dirname(candidate.path) === wanted.root;
  const plausible = [...scores.keys()].filter(
    (candidate) => scores.get(candidate)! > 0 || (!needsProof && isPlausible(candidate)),
  );
  const tieBreaks: ((candidate: SourceCandidate) => number)[] = [
    (candidate) => scores.get(candidate)!,
    ({ parts }) => parts,
    ({ path }) => Number(wanted.root !== undefined && isWithin(path, wanted.root)),
    (candidate) => Number(isBeside(candidate)),
  ];
  return tieBreaks.reduce(withHighest, plausible);
}

/** The files under `base` whose paths end like that of the wanted source. */
function candidatesIn({ name, recorded }: WantedSource, base: string, finder: FileFinder): SourceCandidate[] {
  const nameParts = name.split("/").filter((part) => part !== "." && part !== "..").length;
  if (!recorded) {
    const path = finder.find(join(base, name));
    return path ? [{ path, parts: nameParts, cwd: base }] : [];
  }
  const candidates: SourceCandidate[] = [];
  // A relative name was within the tree, so all of it must be found.
  const fewest = isAbsolute(name) ? 1 : nameParts;
  let tail = "";
  for (let from = recorded, parts = 1; !isTopFolder(from); parts++) {
    tail = join(basename(from), tail);
    from = dirname(from);
    const path = parts >= fewest && finder.find(join(base, tail));
    if (path) candidates.push({ path, parts, move: { from, to: base } });
  }
  return candidates;
}
