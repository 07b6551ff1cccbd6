import { hex } from "../base/bits.js";
import { TsgcovError } from "../base/error.js";
import { counterCount, type Counters, type Profile, type ProfileFunction } from "./profile.js";

/** Two counts files that are each sound, but were not written by the same build. */
export class BuildMismatchError extends TsgcovError {
  override name = "BuildMismatchError";

  constructor(
    readonly file: string,
    readonly other: string,
    /** What differs. With an `ident`, it reads on from the function's name. */
    readonly difference: string,
    readonly ident?: number,
    functionName?: string,
  ) {
    const subject = ident === undefined ? "" : `function ${functionName ?? `with ident ${ident}`} `;
    super(`${file}: not from the same build as ${other}: ${subject}${difference}`);
  }
}

interface Difference {
  text: string;
  ident?: number;
}

/** Throws a `BuildMismatchError` unless the counters of `next` stand for the same things as those of `first`. */
export function requireSameBuild(first: Profile, next: Profile, ignoreStamp = false): void {
  const found = differenceOf(first, next) ?? (ignoreStamp ? undefined : stampDifference(first, next));
  if (found) throw new BuildMismatchError(next.file, first.file, found.text, found.ident);
}

function differenceOf(first: Profile, next: Profile): Difference | undefined {
  const [was, is] = [first.header, next.header];
  if (was.version.text !== is.version.text)
    return { text: `its version is ${is.version.text}, not ${was.version.text}` };
  if (first.functions.length !== next.functions.length) return listDifference(first, next);
  for (let i = 0; i < first.functions.length; i++) {
    const [ours, theirs] = [first.functions[i], next.functions[i]];
    if (!ours || !theirs) continue;
    if (ours.head.ident !== theirs.head.ident) return listDifference(first, next);
    const text = functionDifference(first, ours, theirs);
    if (text) return { text, ident: ours.head.ident };
  }
  if (was.checksum === is.checksum) return undefined;
  return { text: `its checksum is 0x${hex(is.checksum)}, not 0x${hex(was.checksum)}` };
}

function stampDifference({ header: was }: Profile, { header: is }: Profile): Difference | undefined {
  if (was.stamp === is.stamp) return undefined;
  const advice = "If both were compiled from the same sources with the same flags, pass --ignore-stamp";
  return { text: `its stamp is ${is.stamp}, not ${was.stamp}, though every function agrees. ${advice}` };
}

function listDifference(first: Profile, next: Profile): Difference {
  const [ours, theirs] = [first, next].map(({ functions }) =>
    functions.flatMap((fn) => fn?.head.ident ?? []),
  );
  const sizes = `it lists ${next.functions.length} functions, the other ${first.functions.length}`;
  const added = firstMissing(theirs, ours);
  if (added !== undefined) return { ident: added, text: `is only in this one (${sizes})` };
  const lost = firstMissing(ours, theirs);
  if (lost !== undefined) return { ident: lost, text: `is missing (${sizes})` };
  return {
    text: first.functions.length === next.functions.length ? "its functions are in another order" : sizes,
  };
}

function firstMissing(idents: number[], among: number[]): number | undefined {
  const known = new Set(among);
  return idents.find((ident) => !known.has(ident));
}

function functionDifference(
  { kinds }: Profile,
  ours: ProfileFunction,
  theirs: ProfileFunction,
): string | undefined {
  const [was, is] = [ours.head, theirs.head];
  if (was.cfgChecksum !== is.cfgChecksum)
    return `changed shape (cfg checksum 0x${hex(is.cfgChecksum)}, not 0x${hex(was.cfgChecksum)})`;
  if (was.linenoChecksum !== is.linenoChecksum)
    return `moved (lineno checksum 0x${hex(is.linenoChecksum)}, not 0x${hex(was.linenoChecksum)})`;
  const listKinds = ({ counters }: ProfileFunction): string =>
    counters.map(({ counter }) => kinds[counter].name).join(", ") || "none";
  for (let i = 0; i < Math.max(ours.counters.length, theirs.counters.length); i++) {
    const [a, b] = [ours.counters.at(i), theirs.counters.at(i)];
    if (!a || a.counter !== b?.counter)
      return `has other kinds of counters (${listKinds(theirs)}; the other has ${listKinds(ours)})`;
    const { name, rule } = kinds[a.counter];
    const size = (record: Counters): number | undefined =>
      rule.blank && record.kind === "counters" ? rule.sites(record.values) : counterCount(record);
    if (size(a) !== size(b)) return `has ${size(b)} ${name} counters, not ${size(a)}`;
  }
  return undefined;
}
