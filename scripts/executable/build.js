// npm run executable [-- SYSTEM… | all]: joins the command line with a runtime, into release/tsgcov-SYSTEM.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  appendFileSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { section } from "../licences.js";
import { programName, runtimeFor, SYSTEMS, THIS_SYSTEM } from "./runtimes.js";
import { withoutSignature } from "./signature.js";

const RELEASE = "release";
const LICENCES = "dist/bundle/LICENSES.txt";
const RUNTIME_LICENCES = "scripts/executable/licences";

/** What the command line reads as it runs, through `packageFile` and `dependencyFile`. */
const PACKAGE_FILES = ["package.json", "assets", LICENCES];
const DEPENDENCY_FILES = [
  "gecko-profiler-demangle/index_bg.wasm",
  "istanbul-reports/lib/html/assets",
  "istanbul-reports/lib/html-spa/assets",
];

/** Lays out in `folder` all that is embedded. */
function gatherFiles(folder) {
  for (const path of PACKAGE_FILES) cpSync(path, join(folder, path), { recursive: true });
  for (const path of DEPENDENCY_FILES)
    cpSync(join("node_modules", path), join(folder, "dependencies", path), { recursive: true });
  for (const name of readdirSync(RUNTIME_LICENCES).sort()) {
    const text = readFileSync(join(RUNTIME_LICENCES, name), "utf8");
    appendFileSync(join(folder, LICENCES), section(`The runtime: ${basename(name, ".txt")}`, text));
  }
}

function compile(system, embedded) {
  const executable = join(RELEASE, programName(`tsgcov-${system}`, system));
  const args = ["scripts/executable/compile.js", system, embedded, executable];
  // Bun warns of each pattern that is built at run time, so its output is shown only if it fails.
  const { status, error, stderr } = spawnSync(runtimeFor(THIS_SYSTEM), args, {
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  if (status !== 0) throw new Error(`Bun could not build ${executable}:\n${error?.message ?? stderr}`);
  if (system === "macos-x64") writeFileSync(executable, withoutSignature(readFileSync(executable)));
  console.log(`wrote ${executable}`);
}

/** For `sha256sum --check`. */
function writeChecksums() {
  const lines = readdirSync(RELEASE)
    .filter((name) => name.startsWith("tsgcov-"))
    .sort()
    .map(
      (name) =>
        `${createHash("sha256")
          .update(readFileSync(join(RELEASE, name)))
          .digest("hex")}  ${name}\n`,
    );
  writeFileSync(join(RELEASE, "SHA256SUMS"), lines.join(""));
}

const asked = process.argv.length > 2 ? process.argv.slice(2) : [THIS_SYSTEM];
const systems = asked.flatMap((name) => (name === "all" ? Object.keys(SYSTEMS) : name));
const unknown = [THIS_SYSTEM, ...systems].find((system) => !Object.hasOwn(SYSTEMS, system));
if (unknown !== undefined) {
  console.error(`There is no executable for ${unknown}. The systems are ${Object.keys(SYSTEMS).join(", ")}.`);
  process.exit(2);
}

const scratch = mkdtempSync(join(tmpdir(), "tsgcov-"));
try {
  const embedded = join(scratch, "package");
  gatherFiles(embedded);
  mkdirSync(RELEASE, { recursive: true });
  for (const system of systems) compile(system, embedded);
  writeChecksums();
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
