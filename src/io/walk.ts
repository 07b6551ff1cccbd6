import { type Dirent, readdirSync } from "node:fs";
import { decodeName } from "../base/byte-names.js";
import { cached } from "../base/lists.js";
import { FileError } from "./errors.js";
import { ancestorsOf, dirname, fromNative, withSlash } from "./paths.js";
import { diskPath, statOf } from "./read.js";
import { realPath } from "./resolved.js";

export interface WalkOptions {
  /** Whether to list a file, by its name. */
  wanted: (name: string) => boolean;
  /** Whether to enter linked folders and list linked files. Each folder is entered once. */
  followLinks: boolean;
  /** Whether to pass over a folder and all in it, by its absolute path. */
  skips?: (folder: string) => boolean;
  /** Hears of folders that cannot be read. Without it they throw. */
  onError?: (error: FileError) => void;
  /** A folder that is in here is not read again, and one that is read is added. */
  listings?: Listings;
}

/** What folders hold, by their resolved paths. One report may walk a project three times, and on several threads. */
export type Listings = Map<string, FolderListing>;

interface FolderListing {
  /** Their names with `/` between them. One string goes to another thread far quicker than many. */
  files: string;
  folders: string[];
  links: string[];
}

export interface WalkedFile {
  /** Starts with the folder as it was given. */
  path: string;
  /** With the links in its folder resolved. */
  absolute: string;
  /** The same, but for a link the file that it leads to. */
  target: string;
}

/** git's own folder, and one that tsgcov is still filling under a temporary name. */
const NEVER_ENTERED = /^\.(git|tsgcov-\w+-\d+\.new)$/;

/** The paths of the wanted files under a folder, sorted. */
export function walk(folder: string, options: WalkOptions): string[] {
  return walkFiles(folder, options)
    .map(({ path }) => path)
    .sort();
}

/** The wanted files under a folder, in no order. */
export function walkFiles(
  folder: string,
  { wanted, followLinks, skips, onError, listings }: WalkOptions,
): WalkedFile[] {
  const files: WalkedFile[] = [];
  const entered = new Set<string>();
  const folders = [{ path: fromNative(folder), real: realPath(folder) }];
  // Links wait until all else is done, so that a folder is listed under its own name where it can be.
  const links: typeof folders = [];
  for (let next = folders.pop(); next; next = folders.pop() ?? links.shift()) {
    if (entered.has(next.real) || skips?.(next.real)) continue;
    entered.add(next.real);
    const prefix = withSlash(next.path);
    const realPrefix = withSlash(next.real);
    const listing = listings?.get(next.real) ?? listingOf(entriesOf(next.path, onError));
    listings?.set(next.real, listing);
    for (const name of listing.files ? listing.files.split("/") : []) {
      if (wanted(name))
        files.push({ path: prefix + name, absolute: realPrefix + name, target: realPrefix + name });
    }
    for (const name of listing.folders)
      if (!NEVER_ENTERED.test(name)) folders.push({ path: prefix + name, real: realPrefix + name });
    for (const name of followLinks ? listing.links : []) {
      const path = prefix + name;
      const real = realPath(path);
      const stats = statOf(path);
      if (stats?.isFile() && wanted(name)) files.push({ path, absolute: realPrefix + name, target: real });
      // A link to a folder above is a loop, and would lead the search out over its neighbours.
      else if (stats?.isDirectory() && !realPrefix.startsWith(withSlash(real))) links.push({ path, real });
    }
  }
  return files;
}

/** Tells without asking the disk whether an absolute path is that of a plain file, with no link on the way. */
export function listedFileTest(listings: Listings | undefined): (path: string) => boolean {
  const names = new Map<string, Set<string>>();
  return (path) => {
    const slash = path.lastIndexOf("/");
    const folder = path.slice(0, slash);
    const files = listings?.get(folder)?.files;
    return !!files && cached(names, folder, () => new Set(files.split("/"))).has(path.slice(slash + 1));
  };
}

/** Whether a folder holds something of this name; undefined if the folder has not been read. */
export function isListedIn(
  listings: Listings | undefined,
  folder: string,
  name: string,
): boolean | undefined {
  const listing = listings?.get(folder);
  if (!listing) return undefined;
  const { files, folders, links } = listing;
  const isFile = files.includes(name) && `/${files}/`.includes(`/${name}/`);
  return isFile || folders.includes(name) || links.includes(name);
}

/** As `namesIn`, for a folder with its links resolved, which is read only if `listings` lacks it. */
export function listedNames(folder: string, listings: Listings = new Map()): string[] {
  const { files, folders, links } = listings.get(folder) ?? listingOf(entriesOf(folder, () => {}));
  return (files ? files.split("/") : []).concat(folders, links);
}

/** The names of all that a folder holds. For a folder that cannot be read it gives none, and `onError` hears why. */
export function namesIn(folder: string, onError: (error: FileError) => void = () => {}): string[] {
  return entriesOf(folder, onError).map(({ name }) => name);
}

function listingOf(entries: readonly Dirent[]): FolderListing {
  const files: string[] = [];
  const folders: string[] = [];
  const links: string[] = [];
  for (const entry of entries) {
    if (entry.isFile()) files.push(entry.name);
    else if (entry.isDirectory()) folders.push(entry.name);
    else if (entry.isSymbolicLink()) links.push(entry.name);
  }
  return { files: files.join("/"), folders, links };
}

function entriesOf(folder: string, onError: WalkOptions["onError"]): Dirent[] {
  try {
    const entries = readdirSync(diskPath(folder), { withFileTypes: true });
    if (!entries.some(({ name }) => name.includes("\ufffd"))) return entries;
    // Latin-1 keeps each byte. Asked for buffers, the executable's runtime would leave out the file types.
    const raw = readdirSync(diskPath(folder), { withFileTypes: true, encoding: "latin1" });
    return raw.map((entry) => Object.assign(entry, { name: decodeName(Buffer.from(entry.name, "latin1")) }));
  } catch (cause) {
    const error = new FileError(folder, "read", cause);
    if (!onError) throw error;
    onError(error);
    return [];
  }
}

/** Gives a test, quick for many files, of whether a file is one of these paths or lies under one. */
export function withinAny(paths: ReadonlySet<string>): (file: string) => boolean {
  const known = new Map<string, boolean>();
  return (file) => {
    const folder = dirname(file);
    return (
      paths.has(file) || cached(known, folder, () => ancestorsOf(folder).some((each) => paths.has(each)))
    );
  };
}
