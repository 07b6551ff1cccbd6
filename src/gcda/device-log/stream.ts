// The stream of a freestanding target, from GCC 13. Each entry is the word "gcfn", the version, the length of a
// name, the name, and then a counts file. Nothing gives the length of that but the zero tag at its end.
import { decodeName } from "../../base/byte-names.js";
import { FormatError, orDamage } from "../../base/error.js";
import { countsLength } from "../load.js";
import type { LogFindings } from "./findings.js";

/** The magic word of a name or of counts, and a version, in either byte order. */
const HEADER =
  /(?:(gcfn)|gcda)[3-9A-Z]\d\d[*a-zA-Z]|(?:(nfcg)|adcg)[*a-zA-Z]\d\d[3-9A-Z]|(nfcg)(?=[^]{0,3}$)/g;
const NAME_OFFSET = 12;
/** The tag and the length that open a function's record, in either byte order. */
const FUNCTION_STARTS = ["000000010c000000", "010000000000000c"].map((digits) => Buffer.from(digits, "hex"));
const NAME_IS_LOST = "counts whose file name is lost or garbled are left out";

/** Where the bytes of a stream stood in the log. */
export interface StreamPlace {
  /** The line of a byte. It must be asked about rising offsets. */
  lineAt(offset: number): number;
  /** Whether they were printed as digits. A line of those holds no other output, as a line of bytes may. */
  isText: boolean;
}

/** Finds the entries among any other bytes. */
export function readStream(bytes: Buffer, place: StreamPlace, findings: LogFindings): void {
  const headers = Array.from(bytes.toString("latin1").matchAll(HEADER), (match) => ({
    offset: match.index,
    isName: Boolean(match[1] ?? match[2] ?? match[3]),
  }));
  // Functions outside any entry are counts whose header was lost.
  const checkGap = (start: number, end: number | undefined): void => {
    const at = Math.max(...FUNCTION_STARTS.map((mark) => bytes.subarray(start, end).indexOf(mark)));
    if (at >= 0) findings.fault(place.lineAt(start + at), NAME_IS_LOST);
  };
  if (headers.length > 0) checkGap(0, headers[0].offset);
  for (let i = 0; i < headers.length; i++) {
    const { offset, isName } = headers[i];
    const line = place.lineAt(offset);
    if (!isName) {
      findings.fault(line, NAME_IS_LOST);
      continue;
    }
    // An entry that was cut short must not run on into the next one.
    if (headers[i + 1]?.isName === false) i++;
    const entry = bytes.subarray(offset, headers[i + 1]?.offset);
    const name = readName(entry);
    if (!name) {
      findings.fault(line, "a dump is left out: it is cut short or corrupt in its file name");
      continue;
    }
    const length = orDamage(() => countsLength(entry.subarray(name.end), name.path));
    if (length instanceof FormatError) {
      findings.reject(line, name.path, length.reason);
      continue;
    }
    const end = name.end + length;
    // After a garbled length, a count of zero can pass for the end mark. More digits on the same line give that away.
    const goesOn =
      place.isText &&
      end + 1 < entry.length &&
      place.lineAt(offset + end - 1) === place.lineAt(offset + end + 1);
    if (goesOn) findings.reject(line, name.path, "corrupt: digits follow its end mark");
    else if (findings.add(line, name.path, entry.subarray(name.end, end)))
      checkGap(offset + end, offset + entry.length);
  }
}

function readName(entry: Buffer): { path: string; end: number } | undefined {
  if (entry.length < NAME_OFFSET) return undefined;
  const isLittleEndian = entry.toString("latin1", 0, 4) === "nfcg";
  const end = NAME_OFFSET + (isLittleEndian ? entry.readUInt32LE(8) : entry.readUInt32BE(8));
  return entry.indexOf(0, NAME_OFFSET) === end - 1
    ? { path: decodeName(entry, NAME_OFFSET, end - 1), end }
    : undefined;
}
