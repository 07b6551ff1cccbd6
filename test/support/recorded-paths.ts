import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decodeNotes } from "../../src/gcno/decode.js";
import { encodeNotes } from "../../src/gcno/write.js";

/** Rewrites the notes under `folder` as if they were compiled on Windows, where `from` is the folder `to`. */
export function recordAsOnWindows(folder, from, to) {
  const change = (path) => path.replace(from, to).replaceAll("/", "\\");
  for (const name of readdirSync(folder, { recursive: true }).filter((each) => each.endsWith(".gcno"))) {
    const notes = decodeNotes(readFileSync(join(folder, name)), name);
    notes.header.cwd = change(notes.header.cwd);
    for (const holder of notes.records.flatMap((record) => record.locations ?? record))
      holder.source &&= change(holder.source);
    writeFileSync(join(folder, name), encodeNotes(notes));
  }
}
