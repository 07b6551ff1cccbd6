import type { Version } from "./version.js";

export type Magic = "gcno" | "gcda";

export const MAGIC_WORDS: Record<Magic, number> = { gcno: 0x67636e6f, gcda: 0x67636461 };

/** What notes and counts files both start with. */
export interface Header {
  bigEndian: boolean;
  version: Version;
  /** Differs with each compilation, and ties counts to their notes. */
  stamp: number;
  /** From GCC 12; 0 before that, and always in notes. */
  checksum: number;
}

/** A record kept as its bytes: an unknown tag, or a known one in a form that no compiler writes. */
export interface RawRecord {
  kind: "raw";
  tag: number;
  data: Uint8Array;
}

/** A whole file as plain data, from which the same bytes can be written. */
export interface FileData<H extends Header, R> {
  header: H;
  records: R[];
  /** The zero tag that ends the records, and all after it. */
  trailer: Uint8Array;
}
