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
