// GCC's checksums of a function, from what its notes hold.
import { cfgChecksum, linenoChecksum } from "./checksum.js";
import { ENTRY_BLOCK, functionName, type Notes, type NotesFunction, sourceName } from "./notes.js";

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
