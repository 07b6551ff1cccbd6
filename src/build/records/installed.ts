// The files that builds have installed, which may lie anywhere and still be copies of the project's.
import { withSlashes } from "../../io/foreign-paths.js";
import { join } from "../../io/paths.js";
import { isListedIn, type Listings } from "../../io/walk.js";
import { readRecord } from "../build-system.js";

/** CMake's list, and Meson's. Each has a path on every line, and Meson's has comments too. */
const LISTS = ["install_manifest.txt", "install-log.txt"];

/** From the lists in the folders that have been searched. */
export function installedFiles(listings: Listings = new Map()): Set<string> {
  const lists = [...listings.keys()].flatMap((folder) =>
    LISTS.filter((name) => isListedIn(listings, folder, name)).map((name) => join(folder, name)),
  );
  const paths = lists.flatMap((list) => readRecord(list)?.match(/^[^#\n].*/gm) ?? []);
  return new Set(paths.map((path) => withSlashes(path)));
}
