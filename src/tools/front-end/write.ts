import { relativeTo } from "../../build/filter.js";
import type { Coverage, FileCoverage } from "../../coverage/model.js";
import { type ColorLimits, DEFAULT_COLOR_LIMITS } from "../../coverage/totals.js";
import { commonAncestor, dirname, isWithin } from "../../io/paths.js";
import { type Content, piecesOf } from "../../io/pieces.js";
import { STANDARD_OUTPUT, writeWhole } from "../../io/write.js";
import type { Host } from "./host.js";
import { type Settings, unsupported } from "./settings.js";

/** Writes to standard output, or to a file, which is compressed if its name asks for that. */
export async function writeOutput(path: string, content: Content, host: Host): Promise<void> {
  if (path === STANDARD_OUTPUT) return host.print(content);
  if (path.endsWith(".xz")) throw unsupported(`${path}, a file compressed with xz`);
  if (!path.endsWith(".gz")) return writeWhole(path, content);
  const { gzipSync } = await import("node:zlib");
  // Each piece is copied, as its writer may use the memory again.
  writeWhole(path, gzipSync(Buffer.concat(Array.from(piecesOf(content), (piece) => Buffer.from(piece)))));
}

/** As the real tools name a source: from the root, or by its absolute path if it lies outside. */
export function nameFrom(root: string, path: string): string {
  return isWithin(path, root) ? relativeTo(root, path) : path;
}

/** The limits between red, amber and green that a call asks for. */
export function colorLimitsOf(settings: Pick<Settings<"mediumLimit" | "highLimit">, "number">): ColorLimits {
  const [medium, high] = DEFAULT_COLOR_LIMITS;
  return [settings.number("mediumLimit") ?? medium, settings.number("highLimit") ?? high];
}

/** Files with absolute paths, as a report whose root holds them all, and `folder` too if one is given. */
export function underOneRoot(files: readonly FileCoverage[], folder?: string): Coverage {
  const folders = [...(folder === undefined ? [] : [folder]), ...files.map(({ path }) => dirname(path))];
  const root = commonAncestor(folders);
  return { root, files: files.map((file) => ({ ...file, path: relativeTo(root, file.path) })) };
}
