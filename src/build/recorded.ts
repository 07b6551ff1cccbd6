import {
  basename,
  dirname,
  fromNative,
  IS_WINDOWS,
  isAbsolute,
  isTopFolder,
  isWithin,
  join,
  normalize,
} from "../io/paths.js";

/** A folder that is now somewhere else. */
export interface Move {
  from: string;
  to: string;
}

const WINDOWS_ROOT = /^([A-Za-z]:[\\/]|\\\\)/;
const HAS_DRIVE = /^\/?[A-Z]:/;
/** Bazel has the compiler record this, which names the reader's folder rather than the build's. */
const SELF_CWD = /^\/proc\/self\/cwd(\/|$)/;

const SYSTEM_HEADER =
  /^\/(usr\/(local\/)?([^/]+-[^/]+\/)?(include|lib\d*)|Library\/Developer|Applications\/Xcode[^/]*|nix\/store)\/|\/include\/c\+\+\/|\/lib\d*\/(gcc(-cross)?|clang)\/|\/(mingw\d*|ucrt64|[^/]+-(mingw32|eabi|eabihf|elf)|sysroots?\/([^/]+\/)?usr)\/include\/|\/<[^/]*>$/;

/** A header of the system or the toolchain, or a name like `<built-in>`. */
export function isSystemSource(path: string): boolean {
  return SYSTEM_HEADER.test(path);
}

export function isWindowsPath(path: string): boolean {
  return WINDOWS_ROOT.test(path);
}

/** A recorded path with `/` between its parts. Away from Windows `C:\src` becomes `/C:/src`, so that it is absolute. */
export function withSlashes(path: string, fromWindows = isWindowsPath(path)): string {
  if (IS_WINDOWS || !fromWindows) return fromNative(path);
  return path.replaceAll("\\", "/").replace(/^[a-z]:\//i, (drive) => `/${drive.toUpperCase()}`);
}

export function withoutSelfCwd(path: string): string {
  return path.replace(SELF_CWD, "");
}

/** The path after a move, or undefined if the move does not concern it. Letter case does not count in a Windows path. */
export function moved(path: string, { from, to }: Move): string | undefined {
  if (from === ".") return isAbsolute(path) ? undefined : join(to, path);
  const isConcerned =
    isWithin(path, from) || (HAS_DRIVE.test(from) && isWithin(path.toLowerCase(), from.toLowerCase()));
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

/** The move that takes one path to another, with the parts that they end in left off both. */
export function moveBetween(from: string, to: string): Move {
  while (!isTopFolder(from) && basename(from) === basename(to)) [from, to] = [dirname(from), dirname(to)];
  return { from, to };
}
