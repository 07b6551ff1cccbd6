import { FormatError } from "../../base/error.js";
import { NothingFoundError } from "../../build/pair.js";
import { isFile } from "../../io/read.js";
import { checkTypes } from "../types/compare.js";
import { check, type CheckResult } from "./check.js";
import type { Finding } from "./findings.js";

const NO_COVERAGE: CheckResult = {
  files: { notes: 0, counts: 0, neverRan: 0 },
  checksums: { functions: 0, lineno: 0, cfg: 0 },
  findings: [],
};

/** As `check`, with the sizes of types. The build need not be one for coverage, and a path may name an object. */
export function checkWithTypes(paths: readonly string[], root?: string): CheckResult {
  const ofCoverage = paths.filter((path) => !isFile(path) || /\.(gcno|gcda|profraw|profdata)$/i.test(path));
  let result = NO_COVERAGE;
  try {
    result = check(ofCoverage, root);
  } catch (error) {
    if (!(error instanceof NothingFoundError)) throw error;
  }
  const types = checkTypes(paths, root);
  const damage = types.errors.map((error): Finding => ({
    kind: error instanceof FormatError ? "damaged-object" : "unreadable",
    file: error.file,
    message: error.reason,
  }));
  return { ...result, findings: [...damage, ...result.findings], types };
}
