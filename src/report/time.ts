import { TsgcovError } from "../wire/error.js";

/** Now, or `SOURCE_DATE_EPOCH` for a reproducible build. */
export function reportTime(): Date {
  const epoch = process.env.SOURCE_DATE_EPOCH;
  if (!epoch) return new Date();
  if (!/^\d{1,11}$/.test(epoch))
    throw new TsgcovError(`SOURCE_DATE_EPOCH is "${epoch}"; it must be a whole number of seconds`);
  return new Date(1000 * Number(epoch));
}
