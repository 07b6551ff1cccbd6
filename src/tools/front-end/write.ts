import { type Content, bytesOf } from "../../io/pieces.js";
import { STANDARD_OUTPUT, writeWhole } from "../../io/write.js";
import type { Host } from "./host.js";
import { unsupported } from "./settings.js";

/** Writes to standard output, or to a file, which is compressed if its name asks for that. */
export async function writeOutput(path: string, content: Content, host: Host): Promise<void> {
  if (path === STANDARD_OUTPUT) return host.print(content);
  if (path.endsWith(".xz")) throw unsupported(`${path}, a file compressed with xz`);
  if (!path.endsWith(".gz")) return writeWhole(path, content);
  const { gzipSync } = await import("node:zlib");
  writeWhole(path, gzipSync(bytesOf(content)));
}
