import { grown } from "../base/grow.js";
import { type LineCounts, modelCount } from "./model.js";

/** The array of sums may have `ROOM_PER_LINE` entries for each line that was added, and `FREE_ROOM` more. */
const ROOM_PER_LINE = 16;
const FREE_ROOM = 4096;
/** When the array grows, it leaves room for at least this many later lines. */
const EXTRA_LINES = 256;

/** Up to this last line, the array is made whole at once. A higher one may come from a single `#line`. */
const USUAL_LINES = 2 ** 15;

/** The counts of one source's lines while they are summed. */
export class LineSums {
  /** By line, its count plus one, so that 0 is a line without code. */
  private dense = new Float64Array(0);
  /** Lines too far out for the array, which `#line` could otherwise make of any size. */
  private readonly far = new Map<number, number>();
  private distinct = 0;

  /** Knowing the last line spares growing the array. */
  constructor(private readonly lastLine = 0) {}

  /** The memory that it takes, in units of 32 bytes. That is about one for each line. */
  get room(): number {
    return (this.dense.length >> 2) + 2 * this.far.size;
  }

  add(line: number, count: number): void {
    // New memory that is read before it is written costs two page faults, so it is filled first.
    if (this.dense.length === 0 && this.lastLine < USUAL_LINES)
      this.dense = new Float64Array(this.lastLine + 1).fill(0);
    if (line >= this.dense.length) {
      if (line >= FREE_ROOM + ROOM_PER_LINE * (this.distinct + this.far.size)) {
        this.far.set(line, (this.far.get(line) ?? 0) + count);
        return;
      }
      this.dense = grown(this.dense, line + EXTRA_LINES);
    }
    const sum = this.dense[line];
    if (sum === 0) this.distinct++;
    this.dense[line] = (sum || 1) + count;
  }

  finish(): LineCounts {
    const { dense, far } = this;
    const beyond = [...far].filter(([line]) => line >= dense.length).sort((a, b) => a[0] - b[0]);
    for (const [line, count] of far) if (line < dense.length) this.add(line, count);
    const numbers = new Array<number>(this.distinct + beyond.length);
    const counts = new Array<number>(numbers.length);
    let at = 0;
    for (let line = 0, { distinct } = this; at < distinct; line++) {
      const sum = dense[line];
      if (sum === 0) continue;
      numbers[at] = line;
      counts[at++] = modelCount(sum - 1);
    }
    for (const [line, count] of beyond) {
      numbers[at] = line;
      counts[at++] = count;
    }
    return { numbers, counts };
  }
}
