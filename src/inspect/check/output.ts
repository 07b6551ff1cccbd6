import { counted, printable } from "../../base/words.js";
import { typeLines } from "../types/text.js";
import type { CheckResult } from "./check.js";
import { FINDING_KINDS, isFault } from "./findings.js";

const FINDINGS_SHOWN = 20;

export function faultsIn({ findings, types }: CheckResult): number {
  return findings.filter(isFault).length + (types?.types.length ?? 0);
}

export function checkJson({ files, checksums, findings, types }: CheckResult): string {
  const json = {
    format: "tsgcov-check",
    formatVersion: 1,
    files,
    checksums,
    faults: findings.filter(isFault),
    information: findings.filter((finding) => !isFault(finding)),
    types: types?.types,
    sharedNames: types?.sharedNames,
    objectsWithoutTypes: types?.withoutTypes,
  };
  return `${JSON.stringify(json, undefined, 2)}\n`;
}

/** The findings by kind, each kind with what to do about it, and then the totals. */
export function checkText(result: CheckResult, showAll = false): string {
  const { files, checksums, findings, types } = result;
  const lines: string[] = [];
  for (const [kind, { fault, title, advice }] of Object.entries(FINDING_KINDS)) {
    const found = findings.filter((finding) => finding.kind === kind);
    if (found.length === 0) continue;
    const shown = showAll ? found : found.slice(0, FINDINGS_SHOWN);
    lines.push(`${title} (${found.length}${fault ? "" : ", for information"})`);
    for (const { file, message } of shown) lines.push(`  ${file}: ${message}`);
    if (shown.length < found.length)
      lines.push(`  and ${found.length - shown.length} more; --verbose lists them all`);
    lines.push(`  ${advice}`, "");
  }
  if (types) lines.push(...typeLines(types, showAll));
  const { functions, lineno, cfg } = checksums;
  lines.push(
    `Files: ${files.notes} notes, ${files.counts} counts. Objects that never ran: ${files.neverRan}.`,
    ...(files.programs === undefined
      ? []
      : [
          `LLVM: ${counted(files.programs, "program")}, ${counted(files.profiles!, "profile")}. Programs that never ran: ${files.programsNeverRun}.`,
        ]),
    `Functions with GCC's checksums: ${functions}. Reproduced: ${lineno} lineno, ${cfg} cfg.`,
    ...(types ? [`Types: ${types.compared.types}, in ${counted(types.compared.objects, "object")}.`] : []),
    `Faults: ${faultsIn(result) || "none"}.`,
  );
  return lines.map((line) => `${printable(line)}\n`).join("");
}
