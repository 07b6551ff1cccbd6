import { TsgcovError } from "../../base/error.js";
import { append, cached } from "../../base/lists.js";
import { decodeText } from "../../io/text.js";
import { hashOf, type RecordStore } from "../records/store.js";
import { type Part, splitIntoParts } from "./parts.js";

/** The records lack something that they refer to. */
export class IncompleteRecords extends TsgcovError {}

/** The versions of sources, by hash. Each is read and split into parts once, and only if it is needed. */
export class SourceTexts {
  private readonly texts = new Map<string, string>();
  private readonly partLists = new Map<string, Part[]>();
  private readonly indexes = new Map<string, Map<string, Part[]>>();

  constructor(private readonly store: RecordStore) {}

  /** Takes a version that the store may not have, and gives its hash. */
  add(content: Buffer | string): string {
    const hash = hashOf(content);
    this.texts.set(hash, typeof content === "string" ? content : decodeText(content));
    return hash;
  }

  text(hash: string): string {
    return cached(this.texts, hash, () => {
      const bytes = this.store.get(hash);
      if (!bytes) throw new IncompleteRecords(`${this.store.folder}: the text of a source is missing`);
      return decodeText(bytes);
    });
  }

  parts(hash: string): readonly Part[] {
    return cached(this.partLists, hash, () => splitIntoParts(this.text(hash)));
  }

  partsNaming(hash: string, word: string): readonly Part[] {
    if (!this.indexes.has(hash)) {
      if (!this.text(hash).includes(word)) return [];
      const index = new Map<string, Part[]>();
      for (const part of this.parts(hash))
        for (const each of new Set([...part.headWords, ...part.bodyWords])) append(index, each, part);
      this.indexes.set(hash, index);
    }
    return this.indexes.get(hash)!.get(word) ?? [];
  }
}
