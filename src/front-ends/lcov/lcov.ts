/** lcov's operations. */
import { TsgcovError } from "../../base/error.js";
import { counted } from "../../base/words.js";
import { STANDARD_OUTPUT } from "../../io/write.js";
import { deleteCounts } from "../common/files.js";
import { invalid, unsupported } from "../common/settings.js";
import { type ToolCall, frontEnd, inform, writingTo } from "./call.js";
import { capture, isSearched } from "./capture.js";
import { TOOLS } from "./flags.js";
import { listing } from "./list.js";
import type { Patterns } from "./sources.js";
import { applyGates, summary } from "./summary.js";
import { readTracefiles, writeTracefile } from "./tracefiles.js";

const OPERATIONS = { zero, capture: captureFolders, add, extract, remove, list, summary: summarize };
type Operation = keyof typeof OPERATIONS;

export const lcov = frontEnd(TOOLS.lcov, (call) => {
  const chosen = (Object.keys(OPERATIONS) as Operation[]).filter((name) => call.settings.isOn(name));
  if (chosen.length !== 1) throw new TsgcovError("give exactly one of -z, -c, -a, -e, -r, -l and --summary");
  return OPERATIONS[chosen[0]](call);
});

function zero(call: ToolCall): number {
  const folders = foldersOf(call);
  const { deleted, isComplete } = deleteCounts(folders, call.host, {
    isWanted: (file) => isSearched(call, folders, file),
    followLinks: call.settings.isOn("follow"),
  });
  inform(call, `Deleted ${counted(deleted, ".gcda file")} in ${folders.join(", ")}\nDone.`);
  return isComplete ? 0 : 1;
}

async function captureFolders(given: ToolCall): Promise<number> {
  const call = writingTo(given, outputOf(given));
  return writeTracefile(call, await capture(call, foldersOf(call)), outputOf(call));
}

function add(call: ToolCall): Promise<number> {
  return rewrite(call, tracefilesOf(call, "add"));
}

function extract(call: ToolCall): Promise<number> {
  return rewrite(call, [call.settings.value("extract")!], { include: call.operands });
}

function remove(call: ToolCall): Promise<number> {
  return rewrite(call, [call.settings.value("remove")!], { exclude: call.operands });
}

async function list(call: ToolCall): Promise<number> {
  const { settings } = call;
  const width = Math.trunc(settings.number("listWidth", 10_000) ?? 80);
  if (width <= 40) throw invalid(settings.last("listWidth")!, "It must be above 40.");
  const { files } = await readTracefiles(call, tracefilesOf(call, "list"));
  const cutShare = settings.number("listCutShare") ?? 20;
  call.host.print(listing(files, { fullPaths: settings.isOn("fullPaths"), width, cutShare }));
  return applyGates(call, files);
}

async function summarize(call: ToolCall): Promise<number> {
  const { files } = await readTracefiles(call, tracefilesOf(call, "summary"));
  inform(call, summary(call, files));
  return applyGates(call, files);
}

async function rewrite(given: ToolCall, tracefiles: readonly string[], patterns?: Patterns): Promise<number> {
  const call = writingTo(given, outputOf(given));
  const { files, leftOut } = await readTracefiles(call, tracefiles, patterns);
  for (const path of leftOut) inform(call, `Excluding ${path}`);
  if (files.length === 0) call.host.warn("no source is left");
  return writeTracefile(call, files, outputOf(call));
}

function tracefilesOf({ settings, operands }: ToolCall, operation: Operation): string[] {
  return [...settings.values(operation).filter(Boolean), ...operands];
}

function foldersOf({ settings, operands }: ToolCall): string[] {
  if (operands.length > 0)
    throw new TsgcovError(`${operands[0]}: an extra operand. Each folder needs its own --directory.`);
  if (!settings.isOn("folder"))
    throw unsupported("coverage of the running kernel, which is what no --directory means");
  return settings.values("folder");
}

function outputOf({ settings }: ToolCall): string {
  return settings.value("output") || STANDARD_OUTPUT;
}
