// Writes counts as a raw profile, which `profile.ts` reads back. It is for tsgcov alone, as it holds no names.

export interface FunctionToWrite {
  /** `MapRecord.identity`. */
  identity: Buffer;
  counters: readonly number[];
  bitmap: { bytes: Uint8Array; isOld: boolean } | undefined;
}

const MAGIC = Buffer.from("\x81rforpl\xff", "latin1");
const RECORD_BYTES = 64;

function words(numbers: readonly number[]): Buffer {
  return Buffer.from(BigUint64Array.from(numbers, (number) => BigInt(Math.min(number, 2 ** 63))).buffer);
}

function padded(bytes: Buffer): Buffer {
  return Buffer.concat([bytes], bytes.length + (-bytes.length & 7));
}

/**
 * `buildId` is in hexadecimal. Functions that have the same identity must be in the order of linking, and all be there.
 */
export function encodeProfile(buildId: string, functions: readonly FunctionToWrite[]): Buffer {
  const id = Buffer.from(buildId, "hex");
  const ids = Buffer.concat([words([id.length]), padded(id)]);
  const counters = words(functions.flatMap((fn) => fn.counters));
  const bitmaps = Buffer.concat(functions.flatMap(({ bitmap }) => bitmap?.bytes ?? []));
  // Version 9 differs in how it numbers a bitmap's bits, in one number less of value sites, and in having no vtables.
  const isOld = functions.some(({ bitmap }) => bitmap?.isOld);
  const records = Buffer.alloc(functions.length * RECORD_BYTES);
  let [counterAt, bitmapAt] = [0, 0];
  functions.forEach(({ identity, counters: own, bitmap }, i) => {
    const at = i * RECORD_BYTES;
    identity.copy(records, at);
    records.writeBigInt64LE(BigInt(counterAt - at), at + 16);
    records.writeBigInt64LE(BigInt(bitmapAt - at), at + 24);
    records.writeUInt32LE(own.length, at + 48);
    records.writeUInt32LE(bitmap?.bytes.length ?? 0, at + (isOld ? 56 : 60));
    counterAt += 8 * own.length;
    bitmapAt += bitmap?.bytes.length ?? 0;
  });
  const sizes = [
    ids.length,
    functions.length,
    0,
    counters.length / 8,
    0,
    bitmaps.length,
    -bitmaps.length & 7,
  ];
  const header = words(isOld ? [9, ...sizes, 0, 0, 0, 0, 1] : [10, ...sizes, 0, 0, 0, 0, 0, 0, 2]);
  return Buffer.concat([MAGIC, header, ids, records, counters, padded(bitmaps)]);
}
