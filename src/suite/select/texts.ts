import { cached } from "../../base/lists.js";
import { hashOf, type RecordStore } from "../records/store.js";
import { type BodyEdit, compareParts, type SourceParts, splitIntoParts } from "./source-edit.js";

/** The versions of sources, by hash. Each is read and split into parts once, and only if it is needed. */
export class SourceTexts {
  private readonly texts = new Map<string, Buffer>();
  private readonly partLists = new Map<string, SourceParts | undefined>();
  private readonly edits = new Map<string, BodyEdit | undefined>();

  constructor(private readonly store: RecordStore) {}

  /** Takes a version that the store may not have, and gives its hash. */
  add(content: Buffer): string {
    const hash = hashOf(content);
    this.texts.set(hash, content);
    return hash;
  }

  /** Undefined where the text was not kept, or cannot be split. */
  parts(hash: string): SourceParts | undefined {
    return cached(this.partLists, hash, () => {
      const bytes = this.texts.get(hash) ?? this.store.get(hash);
      return bytes && splitIntoParts(bytes);
    });
  }

  /** Undefined unless the two versions are known to differ only within the bodies of functions. */
  bodyEdit(before: string, after: string): BodyEdit | undefined {
    return cached(this.edits, `${before} ${after}`, () => {
      const [old, now] = [this.parts(before), this.parts(after)];
      return old && now && compareParts(old, now);
    });
  }
}
