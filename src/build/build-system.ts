import { ancestorsOf, join, resolve } from "../io/paths.js";
import { readTextIfThere } from "../io/text.js";
import { moveBetween, moved, withSlashes } from "./recorded.js";

/** Where each build system writes down the source folder, and the build folder as it was then. */
const RECORDS = [
  {
    file: "CMakeCache.txt",
    source: /^CMAKE_HOME_DIRECTORY:INTERNAL=(.+)$/m,
    build: /^CMAKE_CACHEFILE_DIR:INTERNAL=(.+)$/m,
  },
  { file: "meson-info/meson-info.json", source: /"source": "([^"]+)"/, build: /"build": "([^"]+)"/ },
  { file: "config.status", source: /^srcdir='(.+)'$/m, build: /^ac_pwd='(.+)'$/m },
];

/** Asks the build systems which source folder a build folder belongs to. */
export class SourceFolders {
  private readonly known = new Map<string, string[]>();

  /** For the outermost build that holds `folder`: where its sources would be had the tree moved, then where they were. */
  of(folder: string): string[] {
    for (const ancestor of ancestorsOf(folder).reverse()) {
      if (!this.known.has(ancestor)) this.known.set(ancestor, recordedIn(ancestor));
      const sources = this.known.get(ancestor)!;
      if (sources.length > 0) return sources;
    }
    return [];
  }
}

function recordedIn(folder: string): string[] {
  for (const record of RECORDS) {
    const text = readTextIfThere(join(folder, record.file)) ?? "";
    const source = record.source.exec(text)?.[1];
    if (!source) continue;
    const build = withSlashes(record.build.exec(text)?.[1] ?? folder);
    const recorded = resolve(build, withSlashes(source));
    const now = moved(recorded, moveBetween(build, folder));
    return now && now !== recorded ? [now, recorded] : [recorded];
  }
  return [];
}
