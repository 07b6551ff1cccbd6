/** The notes and counts in test/fixtures, and what each compiler's own gcov made of them. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { gunzipSync } from "node:zlib";

export const FIXTURES = fileURLToPath(new URL("../fixtures", import.meta.url));
/** The sources. Notes name them relative to the folder of their build, which no longer exists. */
export const PROGRAMS = join(FIXTURES, "programs");

export interface Fixture {
  /** Such as `gcc-12/control`. */
  name: string;
  compiler: string;
  program: string;
  notes: string;
  /** Undefined for a program that never ran. */
  counts: string | undefined;
  /** Whether `expectedJson` has an answer: gcov writes JSON from GCC 9 on, and llvm-cov never. */
  hasJson: boolean;
}

/** One recorded call of the real gcov, in a folder with the sources, the notes and the counts. */
export interface GcovRun {
  args: string[];
  status: number;
  stdout: string;
  stderr: string;
  /** What it wrote, by file name. `.gz` files are unpacked. */
  files: Record<string, string>;
}

export function fixture(compiler: string, program: string): Fixture {
  const stem = join(FIXTURES, compiler, program);
  if (!existsSync(`${stem}.gcno`)) throw new Error(`There is no fixture ${compiler}/${program}`);
  return {
    name: `${compiler}/${program}`,
    compiler,
    program,
    notes: `${stem}.gcno`,
    counts: existsSync(`${stem}.gcda`) ? `${stem}.gcda` : undefined,
    hasJson: existsSync(`${stem}.gcov.json.gz`),
  };
}

export function listFixtures(): Fixture[] {
  return readdirSync(FIXTURES, { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".gcno"))
    .sort()
    .map((path) => fixture(basename(join(path, "..")), basename(path, ".gcno")));
}

/** The output of `gcov --json-format -b`, with `-g` and `-e` if the build has conditions and paths. */
export function expectedJson({ compiler, program }: Fixture) {
  return JSON.parse(unpack(join(FIXTURES, compiler, `${program}.gcov.json.gz`)));
}

/** gcov's runs on one fixture: plain, with `-a -b -c -f -u -m`, and with `--json-format -b`. */
export function expectedRuns({ compiler, program }: Fixture): GcovRun[] {
  return readTranscript(join(FIXTURES, compiler, `${program}.transcript.gz`));
}

/** Reads what `transcribe` in make.sh wrote. */
export function readTranscript(path: string): GcovRun[] {
  const [, ...parts] = `\n${unpack(path)}`.replace(/\n$/, "").split(/\n==> (.*) <==(?=\n)/);
  const runs: GcovRun[] = [];
  for (let index = 0; index < parts.length; index += 2) {
    const [title, text] = [parts[index], parts[index + 1].slice(1)];
    const run = runs[runs.length - 1];
    if (title.startsWith("gcov ")) {
      runs.push({ args: title.split(" ").slice(1), status: 0, stdout: "", stderr: "", files: {} });
    } else if (title === "status") run.status = Number(text);
    else if (title === "stdout" || title === "stderr") run[title] = text;
    else run.files[title] = text;
  }
  return runs;
}

function unpack(path: string): string {
  return gunzipSync(readFileSync(path)).toString();
}
