// A quick search of a source's bytes, which spares most sources from being kept in memory and read as tokens.
import { HASH, LOWER_D, LOWER_E } from "../../base/ascii.js";
import { TsgcovError } from "../../base/error.js";
import { cached } from "../../base/lists.js";
import { basename } from "../../io/paths.js";
import { SourceText } from "../../source/store.js";
import { FileBuffer } from "../../wire/file-buffer.js";

/** Comments and strings are searched like code, so both lists may have too many names. */
export interface Glance {
  /** The functions whose names follow the word `inline`. */
  inlineNames: string[];
  /** The base names of the files that it includes. */
  includedNames: string[];
}

/** How far after the word `inline` a function's name is looked for, and after a `#` the name of a file. */
const LONGEST_HEADING = 200;
const LONGEST_INCLUDE = 1024;

export class Glances {
  private readonly buffer = new FileBuffer();
  private readonly byPath = new Map<string, Glance | undefined>();

  /** Undefined where the file cannot be read. */
  at(path: string): Glance | undefined {
    return cached(this.byPath, path, () => {
      try {
        const { bytes } = new SourceText(path, this.buffer.read(path), 0);
        return { inlineNames: inlineNamesIn(bytes), includedNames: includedNamesIn(bytes) };
      } catch (error) {
        if (error instanceof TsgcovError) return undefined;
        throw error;
      }
    });
  }
}

/** Without its first letter, the search finds `Inline` in a macro's name too. */
const INLINE_WORDS = ["nline", "NLINE"].map((word) => Buffer.from(word));

function inlineNamesIn(bytes: Buffer): string[] {
  const names: string[] = [];
  for (const word of INLINE_WORDS) {
    for (let at = bytes.indexOf(word); at >= 0; at = bytes.indexOf(word, at + 1)) {
      const name = /^\w*\s[\w\s*]*?\b(\w+)\s*\(/.exec(
        bytes.toString("latin1", at, at + LONGEST_HEADING),
      )?.[1];
      if (name !== undefined) names.push(name);
    }
  }
  return names;
}

function includedNamesIn(bytes: Buffer): string[] {
  const names: string[] = [];
  for (let hash = bytes.indexOf(HASH), next; hash >= 0; hash = next) {
    next = bytes.indexOf(HASH, hash + 1);
    // `#define`, `#else` and `#endif` are half of all directives.
    if (bytes[hash + 1] === LOWER_D || bytes[hash + 1] === LOWER_E) continue;
    const text = bytes.toString("utf8", hash, Math.min(next < 0 ? Infinity : next, hash + LONGEST_INCLUDE));
    const name = /["<]([^">\n]*)/.exec(text)?.[1];
    if (name) names.push(basename(name));
  }
  return names;
}
