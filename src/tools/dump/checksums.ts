import type { CountsData } from "../../gcda/records.js";
import { objectChecksum } from "../../gcno/checksum.js";
import type { Notes } from "../../gcno/notes.js";
import { cfgChecksumOf, isThunk, linenoChecksumOf } from "../../gcno/recompute.js";
import type { NotesData } from "../../gcno/records.js";
import { FieldError } from "../../io/fields.js";
import { type Log, warnOnce } from "../counts/log.js";
import { TAG_FUNCTION } from "../../wire/tags.js";
import { GCC_12 } from "../../wire/version.js";

/** Gives each function the checksums that GCC would. `notes` is the same file as the reader sees it. */
export function refreshNotesChecksums({ records }: NotesData, notes: Notes): void {
  if (notes.clang)
    throw new FieldError(
      "it marks these notes as clang's, whose checksums are not GCC's. Leave out --checksums.",
      ["trailer"],
    );
  records
    .filter((record) => record.kind === "function" || (record.kind === "raw" && record.tag === TAG_FUNCTION))
    .forEach((record, index) => {
      const fn = notes.functions[index];
      if (record.kind !== "function" || isThunk(notes, fn)) return;
      record.linenoChecksum = linenoChecksumOf(notes, fn);
      record.cfgChecksum = cfgChecksumOf(notes, fn);
    });
}

/** Counts hold neither names nor graphs, so only the header's checksum can be computed from them. */
export function refreshCountsChecksum({ header, records }: CountsData, file: string, log: Log): void {
  if (header.version.level < GCC_12) return;
  if (records.some(({ kind }) => kind === "placeholder"))
    warnOnce(
      log,
      "placeholders",
      `${file}: header.checksum is left as it is: it covers the placeholders' functions too`,
    );
  else header.checksum = objectChecksum(records.filter((record) => record.kind === "function"));
}
