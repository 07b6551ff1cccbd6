// GCOV_PREFIX and GCOV_PREFIX_STRIP, by which the user sends a program's counts to another folder.
import { resolve } from "../../io/paths.js";
import { resolvedPath } from "../../io/resolved.js";

/** The two variables, read as libgcov reads them. */
export function usersPrefix(): { prefix: string | undefined; strip: number } {
  const { GCOV_PREFIX: prefix, GCOV_PREFIX_STRIP: strip = "" } = process.env;
  return { prefix, strip: Math.max(0, parseInt(strip) || 0) };
}

/**
 * Where a program writes what it was compiled to write at an absolute path. The prefix holds as it would without
 * tsgcov.
 */
export function underUsersPrefix(path: string): string {
  const { prefix, strip } = usersPrefix();
  return prefix
    ? resolvedPath(
        resolve(
          prefix,
          path
            .split("/")
            .slice(1 + strip)
            .join("/"),
        ),
      )
    : path;
}
