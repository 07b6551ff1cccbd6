// Debug information, and GCC's optimization records.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { windowOnBytes } from "../../../dist/binary/open.js";
import { loopRemarks } from "../../../dist/inspect/remarks/records.js";
import { verdictOf } from "../../../dist/inspect/remarks/verdict.js";
import { BuildTypes } from "../../../dist/inspect/types/read.js";
import { TESTS } from "../seeds.js";

function contentsOf(folder, pattern) {
  const names = readdirSync(join(TESTS, folder)).filter((name) => pattern.test(name));
  return names.sort().map((name) => readFileSync(join(TESTS, folder, name)));
}

/** Whole records are mostly remarks that are not read, so the seed is their start and their first loop that failed. */
function shortened(records) {
  const start = records.indexOf('"\\nAnalyzing loop at kinds.c:18');
  const end = records.indexOf("loops in function", start);
  return Buffer.concat([
    Buffer.from('[{"format": "1"}, [], [{"message": ['),
    records.subarray(start, end + 1000),
    Buffer.from("]]"),
  ]);
}

export function targets() {
  return [
    {
      name: "debug information",
      share: 2,
      seeds: contentsOf("inspect/types/fixtures", /\.(elf|macho|coff)$/).map((bytes) => ({ bytes })),
      steps: (bytes) => [() => new BuildTypes().add(windowOnBytes("a.o", Buffer.from(bytes)))],
    },
    {
      name: "optimization records",
      share: 2,
      isText: true,
      seeds: contentsOf("inspect/remarks/fixtures", /\.gz$/).map((packed) => ({
        bytes: shortened(gunzipSync(packed)),
      })),
      steps: (bytes) => [() => [...loopRemarks(Buffer.from(bytes), "a")].map(verdictOf)],
    },
  ];
}
