// A config can run code, overwrite files, and leave out the code that would fail a gate. One that may have come from
// somebody else is kept from all three.
import { lstatSync } from "node:fs";
import { FormatError } from "../../base/error.js";
import { isBuiltInPlace } from "../../build/in-place.js";
import { ancestorsOf, dirname, join, resolve } from "../../io/paths.js";
import { diskPath, statOf } from "../../io/read.js";
import { realPath } from "../../io/resolved.js";
import type { Config } from "./find-config.js";

const STICKY = 0o1000;
const WRITABLE_BY_ALL = 0o002;
const ROOT_USER = 0;

/** The keys that change how a report looks, or that can only make it fail. */
const HARMLESS_KEY =
  /^(title|color-limits|skip-covered|by-folder|source-encoding|jobs|max-lost|fail-under-\w+)$/;

/** Throws unless the config may give the `settings` that were taken from it, which are parsed values by key. */
export function checkTrust(config: Config, settings: ReadonlyMap<string, unknown>): void {
  if (config.origin === "named") return;
  const risky = [...settings].filter(([key, value]) => !isHarmless(key, value)).map(([key]) => key);
  const doubt = risky.length > 0 ? doubtAbout(config, realPath(dirname(resolve(config.path)))) : undefined;
  if (!doubt) return;
  throw new FormatError(
    config.path,
    `it may not set ${risky.join(", ")}, as ${doubt}. If you trust it, give --config ${config.path}; to do without it, --no-config`,
  );
}

function isHarmless(key: string, value: unknown): boolean {
  if (value === undefined || HARMLESS_KEY.test(key)) return true;
  return key === "format" && !(value as string[]).some((format) => /=(?!-?$)/.test(format));
}

function doubtAbout({ path, origin, start }: Config, folder: string): string | undefined {
  // If the config is a link, its owner chose where it leads, and must be trusted too.
  const owners = [lstatSync(diskPath(path)).uid, statOf(path)!.uid];
  if (!owners.every((owner) => isTrustedOwner(owner, folder, start))) return "it belongs to another user";
  if (origin === "input" && !isBuiltInPlace(start, folder))
    return "it was found only through an input, which is not a build that was made in place under it";
  return undefined;
}

/** In a container the checkout often belongs to another user than the one who runs the tests. */
function isTrustedOwner(owner: number, folder: string, start: string): boolean {
  // Windows has no user numbers, so there every owner is trusted.
  if (owner === (process.geteuid?.() ?? owner)) return true;
  const { mode, uid } = statOf(folder)!;
  if (mode & STICKY) return false;
  if (owner === ROOT_USER || owner === statOf(start)?.uid) return true;
  const repository = ancestorsOf(folder)
    .map((each) => statOf(join(each, ".git")))
    .find(Boolean);
  return owner === uid && owner === repository?.uid && !(mode & WRITABLE_BY_ALL);
}
