import { encodeName } from "../base/byte-names.js";

/** A file's content, whole or in pieces. The bytes of a piece may change once the next is asked for. */
export type Content = string | Uint8Array | Iterable<string | Uint8Array>;

export function* piecesOf(content: Content): Generator<Uint8Array> {
  for (const piece of typeof content === "string" || content instanceof Uint8Array ? [content] : content) {
    yield typeof piece === "string" ? encodeName(piece) : piece;
  }
}

/** Each piece is copied, as its writer may use the memory again. */
export function bytesOf(content: Content): Buffer {
  return Buffer.concat(Array.from(piecesOf(content), (piece) => Buffer.from(piece)));
}

const PIECE_LENGTH = 2 ** 16;

/** Joins small strings into few large ones. If the source throws, all that came before is still given. */
export function* inLargePieces(parts: Iterable<string>): Generator<string> {
  let piece = "";
  try {
    for (const part of parts) {
      piece += part;
      if (piece.length < PIECE_LENGTH) continue;
      yield piece;
      piece = "";
    }
  } catch (error) {
    yield piece;
    throw error;
  }
  yield piece;
}
