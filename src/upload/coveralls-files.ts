import { createHash } from "node:crypto";
import { TsgcovError } from "../base/error.js";
import { someOf } from "../base/words.js";
import { readProjectText } from "../build/project-text.js";
import type { Coverage, FileCoverage } from "../coverage/model.js";
import { decodeText, lineCount } from "../io/text.js";

export interface SourceFile {
  name: string;
  source_digest: string;
  /** One entry for each line of the source; null where it holds no code. */
  coverage: (number | null)[];
  /** Four entries for each branch: line, block, branch, times taken. */
  branches: number[];
}

/** The `source_files` of a job. Each needs its source, for the digest and the number of lines. */
export function sourceFiles(report: Coverage): { files: SourceFile[]; warnings: string[] } {
  const { root, files: all } = report;
  const files: SourceFile[] = [];
  const missing: string[] = [];
  const withheld: string[] = [];
  const shorter: string[] = [];
  for (const file of all) {
    // The digest of a short secret gives it away.
    const source = readProjectText(report, file.path);
    if (typeof source === "string") {
      (source === "missing" ? missing : withheld).push(file.path);
      continue;
    }
    const entry = sourceFile(file, source);
    files.push(entry);
    if ((file.lines.numbers.at(-1) ?? 0) > entry.coverage.length) shorter.push(file.path);
  }
  if (files.length === 0) {
    const advice = "Name the folder that the report's paths start from with --root.";
    throw new TsgcovError(
      `Coveralls needs the sources, and ${root} does not hold ${someOf([...missing, ...withheld])} as one. ${advice}`,
    );
  }
  const warnings: string[] = [];
  if (missing.length > 0) warnings.push(`files whose source is missing are left out: ${someOf(missing)}`);
  if (withheld.length > 0) warnings.push(`files that are no source code are left out: ${someOf(withheld)}`);
  if (shorter.length > 0) warnings.push(`counts past the end of the source are left out: ${someOf(shorter)}`);
  return { files, warnings };
}

function sourceFile({ path, lines, branches: sets }: FileCoverage, source: Buffer): SourceFile {
  const length = lineCount(decodeText(source));
  const coverage = new Array<number | null>(length).fill(null);
  lines.numbers.forEach((line, i) => {
    if (line >= 1 && line <= length) coverage[line - 1] = lines.counts[i];
  });
  const branches: number[] = [];
  let block = 0;
  sets.forEach(({ line, counts }, i) => {
    block = sets[i - 1]?.line === line ? block + 1 : 0;
    if (line <= length) counts.forEach((count, branch) => branches.push(line, block, branch, count ?? 0));
  });
  return { name: path, source_digest: createHash("md5").update(source).digest("hex"), coverage, branches };
}
