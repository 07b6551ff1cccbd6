// All that is exported here is supported for good. docs/api.md describes it.

export { collect } from "./collect.js";
export type { CollectOptions } from "./pipeline/inputs.js";
export type { Collected } from "./pipeline/judge.js";
export { isUnusable, type Problem } from "./build/problem.js";
export type {
  BranchSet,
  Condition,
  Coverage,
  FileCoverage,
  FileTests,
  FunctionCoverage,
  Instance,
  LineCounts,
  Outcome,
  PathSet,
  Span,
  TestGroup,
  UncompiledFile,
} from "./coverage/model.js";
export { type Tally, type Totals, totalsOf } from "./coverage/totals.js";
export { writeReport } from "./report/formats.js";

export { decodeNotes } from "./gcno/decode.js";
export { encodeNotes } from "./gcno/write.js";
export type { NotesData, NotesRecord } from "./gcno/records.js";
export { cfgChecksum, functionIdent, linenoChecksum, objectChecksum } from "./gcno/checksum.js";
export { decodeCounts } from "./gcda/decode.js";
export { encodeCounts } from "./gcda/write.js";
export type { CountsData, CountsRecord } from "./gcda/records.js";
export { sumCounts } from "./gcda/merge.js";
export { parseVersion, type Version } from "./wire/version.js";

export type { Plugin, PluginEvents, PluginFormat, PluginHost } from "./plugin/api.js";
export { FormatError, TsgcovError } from "./base/error.js";
