// Paths as compilers record them, and how to carry one to the place where its tree is now.
import { hasDrive } from "../io/foreign-paths.js";
import {
  ancestorsOf,
  basename,
  dirname,
  isAbsolute,
  isTopFolder,
  isWithin,
  join,
  normalize,
  unsharedAncestorsOf,
} from "../io/paths.js";
import { hasCompiledSuffix } from "../source/languages.js";

/** A folder that is now somewhere else. */
export interface Move {
  from: string;
  to: string;
}

/** Bazel has the compiler record this as its working directory. Followed here, it would lead to tsgcov's own. */
const SELF_CWD = /^\/proc\/self\/cwd(\/|$)/;

const SYSTEM_HEADER =
  /^\/(usr\/(local\/)?([^/]+-[^/]+\/)?(include|lib\d*)|Library\/Developer|Applications\/Xcode[^/]*|nix\/store)\/|\/include\/c\+\+\/|\/lib\d*\/(gcc(-cross)?|clang)\/|\/(mingw\d*|ucrt64|[^/]+-(mingw32|eabi|eabihf|elf)|sysroots?\/([^/]+\/)?usr)\/include\//;

/** Rust's standard library, and the crates that cargo has fetched. */
const RUST_LIBRARY = /^\/rustc\/|\/\.?rustup\/toolchains\/|\/\.?cargo\/(registry\/src|git\/checkouts)\//;

/** A name that stands for no file, like `<built-in>`. */
export function isPseudoFile(path: string): boolean {
  return path.endsWith(">") && basename(path).startsWith("<");
}

/**
 * Whether it is named like a header of the system or a toolchain, or is no file at all. A project's own folders
 * may have such names too, so this is never a reason to leave out a file that lies inside the project.
 */
export function isSystemSource(path: string): boolean {
  return (
    isPseudoFile(path) || (SYSTEM_HEADER.test(path) && !hasCompiledSuffix(path)) || RUST_LIBRARY.test(path)
  );
}

/** Leaves out system headers, but not `tiny-elf/include/a.h` when `tiny-elf` also holds other sources. */
export function withoutSystemSources(paths: readonly string[]): string[] {
  const folders = new Set(paths.filter((path) => !isSystemSource(path)).map(dirname));
  const holdsOwnCode = new Set([...folders].flatMap(unsharedAncestorsOf));
  return paths.filter((path) => {
    if (!isSystemSource(path)) return true;
    const project = ancestorsOf(path).find((folder) => holdsOwnCode.has(folder));
    return project !== undefined && !isSystemSource(path.slice(project.length));
  });
}

export function withoutSelfCwd(path: string): string {
  return path.replace(SELF_CWD, "");
}

/**
 * The path after a move, or undefined if the move does not concern it. Letter case does not count in a Windows path.
 */
export function moved(path: string, { from, to }: Move): string | undefined {
  if (from === ".") return isAbsolute(path) ? undefined : join(to, path);
  const isConcerned =
    isWithin(path, from) || (hasDrive(from) && isWithin(path.toLowerCase(), from.toLowerCase()));
  return isConcerned ? join(to, path.slice(from.length)) : undefined;
}

/** The path after the most specific of `moves` that concerns it. */
export function mapped(path: string, moves: readonly Move[]): string | undefined {
  if (moves.length === 0) return undefined;
  const normal = normalize(path);
  const move = moves
    .filter((each) => moved(normal, each) !== undefined)
    .sort((a, b) => b.from.length - a.from.length)[0];
  return move && moved(normal, move);
}

/**
 * The move that takes one path to another, without the parts that both end in: `/old/src/a.c` and `/new/src/a.c` give
 * `/old` to `/new`.
 */
export function moveBetween(from: string, to: string): Move {
  while (!isTopFolder(from) && basename(from) === basename(to)) [from, to] = [dirname(from), dirname(to)];
  return { from, to };
}
