// Tells whether the bytes of a dump arrived whole, whichever sender printed them.
import { objectChecksum } from "../../gcno/checksum.js";
import { FormatError, orDamage } from "../../wire/error.js";
import { NEWEST_MAJOR } from "../../wire/version.js";
import { arcCounters, type Profile, readProfile } from "../profile.js";

/** A serial line loses and invents bytes, so a dump is checked more strictly than a file. Undefined if it is sound. */
export function damageOf(bytes: Buffer): string | undefined {
  const profile = orDamage(() => readProfile(bytes, ""));
  if (profile instanceof FormatError) return profile.reason;
  const { header, before, after, trailer } = profile;
  const hasUnknown = before.concat(after).some(({ kind }) => kind === "raw");
  if ((hasUnknown && header.version.major <= NEWEST_MAJOR) || trailer.some((byte) => byte !== 0))
    return "corrupt: it holds bytes that are no record";
  if (profile.functions.some((fn) => arcCounters(fn).some(isText)))
    return "cut short or corrupt: other output stands where its counts should";
  if (listsItsFunctions(profile) === false)
    return "cut short or corrupt: its functions do not give the checksum in its header";
  return undefined;
}

/** Three characters in the highest bytes of a count make it more than any program runs in a lifetime. */
function isText(count: bigint): boolean {
  if (count < 2n ** 56n) return false;
  const highest = Buffer.from((count >> 40n).toString(16).padStart(6, "0"), "hex");
  return /^[ -~\r\n]+$/.test(highest.toString("latin1"));
}

/** Whether a dump shows by itself that it was not cut between two functions. */
export function isKnownWhole(bytes: Buffer): boolean {
  const profile = orDamage(() => readProfile(bytes, ""));
  return !(profile instanceof FormatError) && (listsItsFunctions(profile) ?? profile.trailer.length > 0);
}

/** From GCC 12 the header has a checksum of the functions. Undefined without one, or where some are placeholders. */
function listsItsFunctions({ header, functions }: Profile): boolean | undefined {
  const heads = functions.flatMap((fn) => fn?.head ?? []);
  const isCheckable = header.checksum !== 0 && header.version.major <= NEWEST_MAJOR;
  return isCheckable && heads.length === functions.length
    ? objectChecksum(heads) === header.checksum
    : undefined;
}
