/** A failure that the user can act on. Its message is complete, and is shown without a stack trace. */
export class TsgcovError extends Error {
  override name = "TsgcovError";
}

/** A file whose content is not what its format allows. */
export class FormatError extends TsgcovError {
  override name = "FormatError";

  constructor(
    readonly file: string,
    readonly reason: string,
    /** In bytes from the start of the file, where the format is binary. */
    readonly offset?: number,
  ) {
    super(`${file}: ${reason}${offset === undefined ? "" : ` (at byte ${offset})`}`);
  }
}

/** The result of `read`, or the `FormatError` that it throws. */
export function orDamage<T>(read: () => T): T | FormatError {
  try {
    return read();
  } catch (error) {
    if (error instanceof FormatError) return error;
    throw error;
  }
}
