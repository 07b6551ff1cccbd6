const [COMMA, DASH, LINE_END, ZERO] = [44, 45, 10, 48];
/** A count in full, and the character after it. */
const LONGEST_NUMBER = 32;

/** Builds lcov's many short records as bytes. As strings, they cost more than all the counting. */
export class RecordWriter {
  /** The bytes written since the last `take`. */
  length = 0;
  private bytes = Buffer.allocUnsafe(2 ** 17);

  /** Starts a record, with room for its `numbers`. `prefix` is ASCII. */
  start(prefix: string, numbers: number): void {
    this.reserve(prefix.length + numbers * LONGEST_NUMBER);
    const { bytes } = this;
    let at = this.length;
    for (let i = 0; i < prefix.length; i++) bytes[at++] = prefix.charCodeAt(i);
    this.length = at;
  }

  /** A number and the comma after it, or the line end if it is `last`. Null is a dash. */
  number(value: number | null, last: boolean): void {
    const { bytes } = this;
    let end = this.length + 1;
    if (value === null) bytes[end - 1] = DASH;
    else if (value < 10) bytes[end - 1] = ZERO + value;
    else if (value < 2 ** 31) {
      for (let bound = 10; bound <= value; bound *= 10) end++;
      for (let at = end - 1, rest = value; rest > 0; rest = (rest / 10) | 0) bytes[at--] = ZERO + (rest % 10);
    } else end += bytes.write(BigInt(value).toString(), this.length) - 1;
    bytes[end] = last ? LINE_END : COMMA;
    this.length = end + 1;
  }

  raw(data: Uint8Array): void {
    this.reserve(data.length);
    this.bytes.set(data, this.length);
    this.length += data.length;
  }

  /** All that was written since the last call. */
  take(): Uint8Array {
    const taken = Buffer.from(this.bytes.subarray(0, this.length));
    this.length = 0;
    return taken;
  }

  private reserve(size: number): void {
    if (this.length + size > this.bytes.length)
      this.bytes = Buffer.concat([this.bytes], 2 * (this.length + size));
  }
}
