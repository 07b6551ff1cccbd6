import * as library from "buffer-crc32";
import { encodeName } from "../base/byte-names.js";
import { ENTRY_BLOCK, functionName, type Notes, type NotesFunction, sourceName } from "./notes.js";

// The package's types describe its CommonJS form, which has no default export.
const crc32 = (library as unknown as { default: typeof library }).default;

const REVERSED_BYTES = Uint8Array.from({ length: 256 }, (_, byte) => {
  let reversed = 0;
  for (let bit = 0; bit < 8; bit++) reversed |= ((byte >> bit) & 1) << (7 - bit);
  return reversed;
});

function reverseBits(word: number): number {
  let reversed = 0;
  for (let shift = 0; shift < 32; shift += 8)
    reversed |= REVERSED_BYTES[(word >>> shift) & 255] << (24 - shift);
  return reversed;
}

/**
 * GCC's CRC runs most significant bit first, with no XOR at either end. The library's is its mirror
 * image and inverts the state on the way in and out, so both are undone around the call.
 */
function addBytes(state: number, bytes: ArrayLike<number>): number {
  const mirrored = Buffer.allocUnsafe(bytes.length);
  for (let i = 0; i < bytes.length; i++) mirrored[i] = REVERSED_BYTES[bytes[i] & 255];
  return reverseBits(~crc32.signed(mirrored, ~reverseBits(state))) >>> 0;
}

/** Names after `_GLOBAL__` may hold two groups of eight hex digits; the second is a random seed. */
function withoutSeed(name: string): string {
  return name.replace(/(?<=_GLOBAL__).*/s, (rest) =>
    rest.replace(/(?<=_[\dA-F]{8}_)[\dA-F]{8}/g, "00000000"),
  );
}

function addString(state: number, text: string): number {
  return addBytes(state, encodeName(`${withoutSeed(text)}\0`));
}

/** `source` is the file's name as the compiler was given it, and `name` the assembler name. */
export function linenoChecksum(line: number, source: string, name: string): number {
  return addString(addString(line, source), name);
}

/** `blocks` lists the successors of each block but the entry and the exit, in file order. */
export function cfgChecksum(
  blockCount: number,
  blocks: Iterable<{ block: number; successors: readonly number[] }>,
): number {
  return addBytes(
    blockCount,
    Array.from(blocks).flatMap(({ block, successors }) => [block, ...successors]),
  );
}

/** For a function that is not public, `local` gives its source and the output's name without its suffix. */
export function functionIdent(name: string, local?: { source: string; outputBase: string }): number {
  const parts = local ? [local.source, name, local.outputBase] : [name];
  return parts.reduce(addString, 0) & 0x7fffffff || 1;
}

/** The checksum in the header of a counts file, from GCC 12 on. */
export function objectChecksum(
  functions: readonly { ident: number; linenoChecksum: number; cfgChecksum: number }[],
): number {
  const words = functions.flatMap((fn) => [fn.ident, fn.linenoChecksum, fn.cfgChecksum]);
  return addBytes(
    0,
    words.flatMap((word) => [word >>> 24, word >>> 16, word >>> 8, word]),
  );
}

// GCC's checksums of a function, from what its notes hold.

/** GCC gives a thunk no checksums. */
export function isThunk(notes: Notes, fn: NotesFunction): boolean {
  return fn.linenoChecksum === 0 && fn.cfgChecksum === 0 && /^_?_ZT[chv]/.test(functionName(notes, fn));
}

/** `source` is needed where the notes record another name than the compiler was given. */
export function linenoChecksumOf(
  notes: Notes,
  fn: NotesFunction,
  source = sourceName(notes, fn.source),
): number {
  return linenoChecksum(fn.startLine, source, functionName(notes, fn));
}

/** Not GCC's for a function with `setjmp` or a computed `goto`: the notes leave its abnormal edges out. */
export function cfgChecksumOf({ arcs }: Notes, fn: NotesFunction): number {
  const blocks: { block: number; successors: number[] }[] = [];
  for (let at = fn.arcsStart; at < fn.arcsEnd; at += 3) {
    if (arcs[at] === ENTRY_BLOCK) continue;
    if (blocks.at(-1)?.block !== arcs[at]) blocks.push({ block: arcs[at], successors: [] });
    blocks[blocks.length - 1].successors.push(arcs[at + 1]);
  }
  return cfgChecksum(fn.blockCount, blocks);
}
