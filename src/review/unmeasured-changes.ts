// Finds changed code that a report has no counts for, though no marker or pattern leaves it out.
import { countBelow } from "../base/lists.js";
import { nameFrom } from "../build/filter.js";
import { ascending } from "../coverage/merge.js";
import type { Coverage, FileCoverage, UncompiledFile } from "../coverage/model.js";
import { asMissed, codeFinder } from "../coverage/uncompiled.js";
import { addedLines, type FileChange } from "../git/change.js";
import { resolve } from "../io/paths.js";
import { functionPassContext, type PassOptions } from "../passes/context.js";
import { runFilePasses } from "../passes/run-on-files.js";
import type { Definition } from "../source/outline.js";
import { hasCompiledSuffix, isCFamily, isRust } from "../source/languages.js";
import { SourceStore, type SourceText } from "../source/store.js";
import { blocksOnDemand, codeLines, codeTest, definitionsIn } from "./code-lines.js";
import { deadCodeFinder } from "./dead-code.js";

/** The head of a function with a body, by which a Rust source that only declares things is told from one with code. */
const RUST_FUNCTION = /^[\w()" \t]{0,60}\bfn \w+[^;{]{0,1000}\{/m;

/** The changed lines that would have counts if they had been compiled with coverage, as files in which nothing ran. */
export async function unmeasuredChanges(
  changes: readonly FileChange[],
  { root, files }: Coverage,
  options: PassOptions,
  store: SourceStore,
): Promise<FileCoverage[]> {
  const reported = new Map(files.map((file) => [file.path, file]));
  const isCode = codeTest({ files });
  const found = changes.flatMap((change) => {
    const source = change.path !== undefined && isCode(change.path) ? store.get(change.path) : undefined;
    if (!source) return [];
    const path = nameFrom(root, source.path);
    const functions = withoutCounts(source, change, reported.get(path), store);
    return functions.length > 0 ? asMissed({ path, whole: false, functions }) : [];
  });
  const settings = { options, root, showsSource: false, namesUnreached: false, listings: undefined };
  const context = functionPassContext(settings, { sources: [], functions: [] }, () => true, store);
  const left = await runFilePasses({ root, files: found }, { ...context, hasReports: false, problems: [] });
  return left.files.filter(({ lines }) => lines.numbers.length > 0);
}

/**
 * Whether the last function of a source has no counts, though every compiler would have emitted it. That shows an edit
 * since the build, and the only one that adds a function without moving the lines of others.
 */
export async function endsInNewFunction(
  file: FileCoverage,
  coverage: Coverage,
  options: PassOptions,
): Promise<boolean> {
  const path = resolve(coverage.root, file.path);
  const store = new SourceStore();
  const source = hasCompiledSuffix(path) ? store.get(path) : undefined;
  const last = source && definitionsIn(source, store)?.at(-1);
  if (!last || last.arm || last.isOnDemand || last.isLocal) return false;
  if (codeFinder(file)(last.firstLine, last.endLine)) return false;
  // A marker or a pattern may be why it has none.
  const [unmeasured] = await unmeasuredChanges([{ path, edits: [], whole: true }], coverage, options, store);
  return unmeasured?.lines.numbers.includes(last.line) ?? false;
}

/** The changed lines that hold more than comments, braces or a directive, ascending. */
function changedCode(lines: readonly string[], { edits, whole }: FileChange): number[] {
  const changed = whole ? lines.map((_, i) => i + 1) : addedLines(edits);
  return changed.filter((line) => /^(?!\s*#).*[^\s{};]/.test(lines[line - 1] ?? ""));
}

/** The functions that have changed code without counts, each with only those lines. */
function withoutCounts(
  source: SourceText,
  change: FileChange,
  file: FileCoverage | undefined,
  store: SourceStore,
): UncompiledFile["functions"] {
  const lines = codeLines(source.text, source.path);
  const changed = changedCode(lines, change);
  if (changed.length === 0) return [];
  const definitions = isRust(source.path) ? undefined : definitionsIn(source, store);
  // In a source that cannot be read as functions, any changed line may be code.
  if (!definitions)
    return file || !(hasCompiledSuffix(source.path) || RUST_FUNCTION.test(source.text))
      ? []
      : [{ name: "", line: changed[0], endLine: changed.at(-1)!, lines: [...changed] }];
  const hasCode = codeFinder(file);
  const within = (first: number, last: number): number[] =>
    changed.slice(countBelow(changed, first), countBelow(changed, last + 1));
  const blocks = (isCFamily(source.path) ? blocksOnDemand(lines) : []).filter(
    ({ line, endLine }) => !hasCode(line, endLine),
  );
  const deadLinesOf = file && deadCodeFinder(file, lines);
  const unmeasuredIn = (definition: Definition): number[] => {
    const { firstLine, endLine, statements, arm: own } = definition;
    const changedHere = within(firstLine, endLine);
    if (changedHere.length === 0 || !hasCode(firstLine, endLine)) return changedHere;
    const arms = new Set(statements.flatMap(({ arm }) => (arm && arm !== own ? arm : [])));
    const starts = statements.map(({ line }) => line);
    const inner = blocks.filter((block) => starts[countBelow(starts, block.line)] <= block.endLine);
    return [
      ...[...arms, ...inner].flatMap((part) =>
        hasCode(part.line, part.endLine) ? [] : within(part.line, Math.min(part.endLine, endLine)),
      ),
      ...deadLinesOf!(definition).flatMap((line) => within(line, line)),
    ];
  };
  return definitions
    .map((definition) => ({
      name: definition.name,
      line: definition.line,
      endLine: definition.endLine,
      lines: ascending(unmeasuredIn(definition)),
    }))
    .filter(({ lines }) => lines.length > 0);
}
