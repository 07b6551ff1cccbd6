import { readdirSync } from "node:fs";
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
} from "../io/paths.js";
import { isFile, statOf } from "../io/read.js";
import { realPath } from "../io/walk.js";
import { type Move, moveBetween, moved } from "./recorded.js";

/** An object's main source, which is not simply where its notes say. */
export interface Wanted {
  /** As the compiler was given it. */
  name: string;
  /** Its absolute path at the time; undefined when the name is relative and the notes lack the folder. */
  recorded?: string;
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

interface Candidate extends Placement {
  path: string;
  /** How many trailing parts of the recorded path it has. */
  parts: number;
}

/** The placements that fit best. More than one means that it would be a guess. */
export function searchSource(wanted: Wanted): (Placement & { path: string })[] {
  const { recorded, notesFolder } = wanted;
  const byCwd = moveOfCwd(wanted);
  const sameShape = recorded && byCwd && moved(recorded, byCwd);
  if (sameShape && isFile(sameShape)) return [{ path: sameShape, move: byCwd }];
  const near = best(
    wanted,
    [...ancestorsOf(notesFolder), ...wanted.hints],
    recorded !== undefined && isFile(recorded),
  );
  if (near.length > 0 || (recorded && isFile(recorded))) return near;
  // A file gone from a folder that is still there was deleted, not moved. Only a prefix map hides that.
  const inPlace = recorded && !wanted.name.startsWith("./") && statOf(dirname(recorded));
  const cwdNow = wanted.cwd && byCwd && moved(wanted.cwd, byCwd);
  const far = inPlace ? [] : best(wanted, [currentFolder(), ...neighboursOf(cwdNow ?? notesFolder)], true);
  return far.length > 0 || !sameShape || inPlace ? far : [{ path: sameShape, move: byCwd }];
}

/** Objects are written at or below the working directory, so a folder above the notes with its name is it. */
function moveOfCwd({ cwd, notesFolder }: Wanted): Move | undefined {
  if (!cwd) return undefined;
  const [now] = ancestorsOf(notesFolder).sort((a, b) => sharedTail(b, cwd) - sharedTail(a, cwd));
  return sharedTail(now, cwd) > 0 ? moveBetween(cwd, now) : undefined;
}

/** The folders beside a build folder and beside its parent, one of which may be the checkout. */
function neighboursOf(buildFolder: string): string[] {
  return ancestorsOf(buildFolder)
    .slice(1, 3)
    .filter((folder) => !isSharedFolder(folder))
    .flatMap((folder) => {
      try {
        return readdirSync(folder).map((name) => join(folder, name));
      } catch {
        return [];
      }
    });
}

function best(wanted: Wanted, bases: readonly string[], needsProof: boolean): Candidate[] {
  const byFile = new Map<string, Candidate>();
  for (const candidate of bases.flatMap((base) => candidatesIn(wanted, base))) {
    const real = realPath(candidate.path);
    if (candidate.parts > (byFile.get(real)?.parts ?? 0)) byFile.set(real, candidate);
  }
  // The file at the recorded place is the fallback. A copy that has travelled with the notes comes first.
  if (wanted.recorded) byFile.delete(realPath(wanted.recorded));
  const scores = new Map(
    [...byFile.values()].map((candidate) => [candidate, wanted.likeness(candidate.path)]),
  );
  const isBeside = ({ path }: Candidate): boolean => dirname(path) === wanted.notesFolder;
  // A bare file name is no evidence, unless the notes lie beside it or the user pointed there.
  const isPlausible = (candidate: Candidate): boolean =>
    candidate.parts > 1 || isBeside(candidate) || dirname(candidate.path) === wanted.root;
  const plausible = [...scores.keys()].filter(
    (candidate) => scores.get(candidate)! > 0 || (!needsProof && isPlausible(candidate)),
  );
  const tieBreaks: ((candidate: Candidate) => number)[] = [
    (candidate) => scores.get(candidate)!,
    ({ parts }) => parts,
    ({ path }) => Number(wanted.root !== undefined && isWithin(path, wanted.root)),
    (candidate) => Number(isBeside(candidate)),
  ];
  return tieBreaks.reduce(withHighest, plausible);
}

function candidatesIn({ name, recorded }: Wanted, base: string): Candidate[] {
  const nameParts = name.split("/").filter((part) => part !== "." && part !== "..").length;
  if (!recorded) {
    const path = join(base, name);
    return isFile(path) ? [{ path, parts: nameParts, cwd: base }] : [];
  }
  const candidates: Candidate[] = [];
  // A relative name was within the tree, so all of it must be found.
  const fewest = isAbsolute(name) ? 1 : nameParts;
  let tail = "";
  for (let from = recorded, parts = 1; !isTopFolder(from); parts++) {
    tail = join(basename(from), tail);
    from = dirname(from);
    const path = join(base, tail);
    if (parts >= fewest && isFile(path)) candidates.push({ path, parts, move: { from, to: base } });
  }
  return candidates;
}
