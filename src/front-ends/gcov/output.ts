/** Sends a solved batch to stdout and to files, in gcov's order. */
import { gzipSync } from "node:zlib";
import { FileError } from "../../io/errors.js";
import { isAbsolute } from "../../io/paths.js";
import { bytesOf, type Content, inLargePieces } from "../../io/pieces.js";
import { writeWhole } from "../../io/write.js";
import type { Batch } from "./batch.js";
import { removeIfPossible } from "./disk.js";
import { foldGroups, sourceFigures } from "./figures.js";
import { fail, type Invocation, overallDialect } from "./invocation.js";
import { jsonPieces } from "./json-text.js";
import { jsonDocument } from "./json.js";
import { hottestCount, listing } from "./listing.js";
import type { Source } from "./model.js";
import { canonicalName, jsonFileName, listingFileName } from "./names.js";
import { BatchSolver } from "./solve.js";
import { functionSummary, sourceSummary } from "./summary.js";

/** `input` is the batch's last, after which gcov names its output. */
export function writeBatch(call: Invocation, batch: Batch, input: string): void {
  const { options } = call;
  const solver = new BatchSolver(call, batch);
  if (options.functionSummaries)
    call.out(inLargePieces(solver.solveAll().map((fn) => `${functionSummary(fn, options)}\n`)));
  const name = batch.sourcesByName.get(input)?.shownName ?? canonicalName(input);
  const isShown = ({ shownName }: Source): boolean => !(options.relativeOnly && isAbsolute(shownName));
  for (const source of batch.sources) {
    solver.solveFor(source);
    if (isShown(source)) writeSource(call, batch, source, name);
    // JSON is written at the end, and the paths of a later source may quote this one.
    if (!options.json && !options.primePaths) {
      source.functions = [];
      source.lines.clear();
      source.text = undefined;
    }
  }
  if (options.json && !options.noOutput) writeJson(call, batch, batch.sources.filter(isShown), name);
}

function writeSource(call: Invocation, batch: Batch, source: Source, input: string): void {
  const { options } = call;
  const figures = sourceFigures(source, !options.stdout);
  const hottest = options.hotness ? hottestCount(source) : 0;
  if (!options.json) foldGroups(source, figures);
  call.lines += figures.lines;
  call.linesExecuted += figures.linesExecuted;
  if (options.debug) call.err(inLargePieces(debugRows(source)));
  if (!options.stdout) call.out(sourceSummary(source, figures, options));
  if (options.noOutput) return;
  if (options.json) {
    if (!options.stdout && source.dialect.jsonAnnounced) call.out("\n");
    return;
  }
  const text = figures.lines > 0 ? listing(call, batch, source, hottest) : undefined;
  if (!options.stdout) writeListing(call, listingFileName(input, source.shownName, options), text);
  else if (text) call.out(text);
}

/** A source without code gets no listing, and loses the one that an earlier call may have left. */
function writeListing(call: Invocation, file: string, text: Content | undefined): void {
  if (!text) {
    removeIfPossible(file);
    call.out(`Removing '${file}'\n`);
  } else if (tryWriting(call, file, text, `Could not open output file '${file}'`))
    call.out(`Creating '${file}'\n`);
  call.out("\n");
}

function writeJson(call: Invocation, batch: Batch, sources: Source[], name: string): void {
  const { options } = call;
  const { object } = batch.last;
  const dialect = object?.dialect ?? overallDialect(call);
  const text = inLargePieces(jsonPieces(jsonDocument({ name, object, sources }, options, dialect), dialect));
  if (options.stdout) {
    call.out(text);
    call.out("\n");
    return;
  }
  const file = jsonFileName(name, options, dialect);
  if (dialect.jsonAnnounced) call.out(`Creating '${file}'\n`);
  tryWriting(call, file, gzipSync(bytesOf(text)), `Cannot open JSON output file ${file}`);
}

function tryWriting(call: Invocation, file: string, content: Content, complaint: string): boolean {
  try {
    writeWhole(file, content);
    return true;
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    fail(call, "output", `${complaint}\n${error.message}`);
    return false;
  }
}

/** What `-D` prints of a source. */
function* debugRows(source: Source): Generator<string> {
  yield `source_info: ${source.name}\n`;
  for (const fn of source.functions) {
    yield `  function_info: ${fn.shownName}\n`;
    for (const block of fn.blocks) yield `    block_info id=${block!.number}, count=${block!.count} \n`;
  }
  for (let number = 1; number <= source.lastLine; number++) {
    yield `  line_info=${number}, count=${source.lines.get(number)?.count ?? 0}\n`;
  }
  yield "\n";
}
