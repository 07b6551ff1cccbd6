import { relativeTo } from "../../build/filter.js";
import type { Coverage, FileCoverage } from "../../coverage/model.js";
import { commonAncestor, dirname } from "../../io/paths.js";
import { type Content, piecesOf } from "../../io/pieces.js";
import { writeWhole } from "../../io/write.js";
import type { Host } from "./host.js";
import { unsupported } from "./settings.js";

export const STANDARD_OUTPUT = "-";

/** Writes to standard output, or to a file, which is compressed if its name asks for that. */
export async function writeOutput(path: string, content: Content, host: Host): Promise<void> {
  if (path === STANDARD_OUTPUT) return host.print(content);
  if (path.endsWith(".xz")) throw unsupported(`${path}, a file compressed with xz`);
  if (!path.endsWith(".gz")) return writeWhole(path, content);
  const { gzipSync } = await import("node:zlib");
  // Each piece is copied, as its writer may use the memory again.
  writeWhole(path, gzipSync(Buffer.concat(Array.from(piecesOf(content), (piece) => Buffer.from(piece)))));
}

/** Files with absolute paths, as a report whose root holds them all, and `folder` too if one is given. */
export function underOneRoot(files: readonly FileCoverage[], folder?: string): Coverage {
  const folders = [...(folder === undefined ? [] : [folder]), ...files.map(({ path }) => dirname(path))];
  const root = commonAncestor(folders);
  return { root, files: files.map((file) => ({ ...file, path: relativeTo(root, file.path) })) };
}
