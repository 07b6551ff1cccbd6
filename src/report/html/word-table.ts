const ASCII = 128;
/** Enough for the keywords of any one language. */
const MAX_NODES = 1024;

/** A trie of ASCII words, in which a word of a source is looked up without making a string of it. */
export class WordTable {
  /** For each node and character, the next node. Node 0 is the start, and also stands for "none". */
  private readonly next = new Uint16Array(MAX_NODES * ASCII);
  private readonly values = new Uint8Array(MAX_NODES);
  private nodes = 1;

  constructor(private readonly ignoresCase: boolean) {}

  add(word: string, value: number): void {
    let node = 0;
    for (const character of word) {
      const row = node * ASCII;
      node = this.next[row + character.charCodeAt(0)] ||= this.nodes++;
      if (this.ignoresCase) this.next[row + character.toUpperCase().charCodeAt(0)] = node;
    }
    this.values[node] = value;
  }

  /** The value of the word from `start` up to `end`, or 0. */
  valueAt(bytes: Uint8Array, start: number, end: number): number {
    let node = 0;
    for (let i = start; i < end; i++) {
      node = bytes[i] < ASCII ? this.next[node * ASCII + bytes[i]] : 0;
      if (node === 0) return 0;
    }
    return this.values[node];
  }
}
