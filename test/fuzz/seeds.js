// The files that mutations start from.
import { cpSync, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const TESTS = fileURLToPath(new URL("..", import.meta.url));
/** Larger seeds only repeat the same records, and slow each case. */
const LARGEST_SEED = 8000;

export function filesEndingIn(folder, suffix) {
  const names = readdirSync(join(TESTS, folder), { recursive: true }).filter((name) => name.endsWith(suffix));
  const paths = names.sort().map((name) => join(TESTS, folder, name));
  return paths.filter((path) => statSync(path).size <= LARGEST_SEED);
}

/** Copies the fixtures' sources to `folder`, and gives their objects: all, and the small ones that ran. */
export function loadFixtures(folder) {
  cpSync(join(TESTS, "fixtures/programs"), folder, { recursive: true });
  const objects = filesEndingIn("fixtures", ".gcno").map((path) => {
    const counts = path.replace(/gcno$/, "gcda");
    return { path, notes: readFileSync(path), counts: existsSync(counts) ? readFileSync(counts) : undefined };
  });
  const isSmall = ({ notes, path }) => notes.length < 2000 || path.endsWith("16/conditions.gcno");
  return { folder, objects, small: objects.filter((object) => object.counts && isSmall(object)) };
}
