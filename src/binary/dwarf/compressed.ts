// Sections of debug information may be compressed: as ELF defines it, or in GNU's older form, named `.zdebug_…`.
import { inflateSync } from "node:zlib";
import { decompress } from "fzstd";
import { FormatError } from "../../base/error.js";
import { unpackedLimit } from "../../base/limits.js";
import { type Binary, Fields, type Section } from "../binary.js";

const SHF_COMPRESSED = 0x800;
const ELFCOMPRESS_ZLIB = 1;
const ELFCOMPRESS_ZSTD = 2;
/** A `.zdebug_` section starts with "ZLIB" and its plain size. */
const GNU_HEADER_BYTES = 12;

/** The content of a section, whether it is compressed or not. Throws a `FormatError`. */
export function unpackedBytesOf(binary: Binary, section: Section, file: string): Buffer {
  const bytes = binary.bytesOf(section);
  const damage = (reason: string): FormatError =>
    new FormatError(file, `its section ${section.name} ${reason}`, section.offset);
  const isGnu = section.name.startsWith(".z");
  if (bytes.length === 0 || !(isGnu || (section.elf?.flags ?? 0) & SHF_COMPRESSED)) return bytes;
  // ELF's header has three words: the method, the plain size and an alignment.
  const word = binary.is64Bit ? 8 : 4;
  const header = new Fields(bytes, binary.littleEndian, binary.is64Bit);
  const method = isGnu ? ELFCOMPRESS_ZLIB : bytes.length < 3 * word ? 0 : header.u32(0);
  if (method !== ELFCOMPRESS_ZLIB && method !== ELFCOMPRESS_ZSTD)
    throw damage("is compressed, and not with zlib or zstd");
  const packed = bytes.subarray(isGnu ? GNU_HEADER_BYTES : 3 * word);
  const limit = unpackedLimit(packed.length);
  try {
    if (method === ELFCOMPRESS_ZLIB) return inflateSync(packed, { maxOutputLength: limit });
    const plain = Buffer.alloc(Math.min(header.word(word), limit));
    decompress(packed, plain);
    return plain;
  } catch {
    throw damage("cannot be unpacked");
  }
}
