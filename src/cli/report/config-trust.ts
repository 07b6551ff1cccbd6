/** A config can run code and overwrite files. One that may have come from somebody else is kept from both. */
import { lstatSync } from "node:fs";
import type { Move } from "../../build/recorded.js";
import { ancestorsOf, dirname, isWithin, join, resolve } from "../../io/paths.js";
import { diskPath, statOf } from "../../io/read.js";
import { realPath } from "../../io/resolved.js";
import { FormatError } from "../../wire/error.js";
import type { Config } from "./find-config.js";
import { isBuiltInPlace } from "./in-place.js";

const STICKY = 0o1000;
const WRITABLE_BY_ALL = 0o002;
const ROOT_USER = 0;

/** Throws unless the config may give the `settings` that were taken from it, which are parsed values by key. */
export function checkTrust(config: Config, settings: ReadonlyMap<string, unknown>): void {
  if (config.origin === "named") return;
  const folder = realPath(dirname(resolve(config.path)));
  const risky = [...settings].filter(([key, value]) => reachesOut(key, value, folder)).map(([key]) => key);
  const doubt = risky.length > 0 ? doubtAbout(config, folder) : undefined;
  if (!doubt) return;
  throw new FormatError(
    config.path,
    `it may not set ${risky.join(", ")}, as ${doubt}. If you trust it, give --config ${config.path}; to do without it, --no-config`,
  );
}

/** Whether a setting runs code, chooses a place to write to, or shows sources from outside the config's `folder`. */
function reachesOut(key: string, value: unknown, folder: string): boolean {
  if (value === undefined) return false;
  const isOutside = (path: string): boolean => !isWithin(realPath(path), folder);
  switch (key) {
    case "plugin":
    case "plugin-arg":
    case "output-dir":
      return true;
    case "format":
      return (value as string[]).some((format) => /=(?!-?$)/.test(format));
    // A ref starts git, which runs the programs that the repository's own settings name.
    case "diff":
      return !statOf(value as string)?.isFile() || isOutside(value as string);
    case "root":
      return isOutside(value as string);
    case "path-map":
      return (value as Move[]).some(({ to }) => isOutside(to));
    default:
      return false;
  }
}

function doubtAbout({ path, origin, start }: Config, folder: string): string | undefined {
  // A link's owner chose where it leads.
  const owners = [lstatSync(diskPath(path)).uid, statOf(path)!.uid];
  if (!owners.every((owner) => isTrustedOwner(owner, folder, start))) return "it belongs to another user";
  if (origin === "input" && !isBuiltInPlace(start, folder))
    return "it was found only through an input, which is not a build that was made in place under it";
  return undefined;
}

/** In a container the checkout often belongs to another user than the one who runs the tests. */
function isTrustedOwner(owner: number, folder: string, start: string): boolean {
  // Windows has no user numbers.
  if (owner === (process.geteuid?.() ?? owner)) return true;
  const { mode, uid } = statOf(folder)!;
  if (mode & STICKY) return false;
  if (owner === ROOT_USER || owner === statOf(start)?.uid) return true;
  const repository = ancestorsOf(folder)
    .map((each) => statOf(join(each, ".git")))
    .find(Boolean);
  return owner === uid && owner === repository?.uid && !(mode & WRITABLE_BY_ALL);
}
