// A journal's name says which process keeps it, so that taking one over is a single rename:
// .tsgcov-MACHINE-PID-START-ID.journal
import { readFileSync, readlinkSync } from "node:fs";
import { hostname } from "node:os";
import { errorCode, unlessFailed } from "../../io/errors.js";
import { basename } from "../../io/paths.js";
import { randomId } from "../../io/write.js";

const NAME = /^\.tsgcov-(\w+)-([1-9]\d{0,8})-(\d+)-\w+\.journal$/;
/** The start time of a process on a system that does not tell it. */
const UNKNOWN_START = "0";

export function isJournalName(name: string): boolean {
  return name.startsWith(".tsgcov-") && NAME.test(name);
}

export function newJournalName(): string {
  const start = statusOf(process.pid)?.start ?? UNKNOWN_START;
  return `.tsgcov-${thisMachine()}-${process.pid}-${start}-${randomId()}.journal`;
}

export interface Owner {
  pid: number;
  /** Unknown for a process of another machine or container, and where its id may have gone to a new one. */
  state: "running" | "ended" | "unknown";
}

export function ownerOf(journal: string): Owner {
  const [, machine, id, start] = NAME.exec(basename(journal))!;
  const pid = Number(id);
  if (machine !== thisMachine()) return { pid, state: "unknown" };
  if (!exists(pid)) return { pid, state: "ended" };
  const status = statusOf(pid);
  if (!status || start === UNKNOWN_START) return { pid, state: "unknown" };
  return { pid, state: status.start === start && !status.isZombie ? "running" : "ended" };
}

function exists(pid: number): boolean {
  try {
    // Signal 0 only asks.
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) !== "ESRCH";
  }
}

/** From Linux's /proc/PID/stat, whose fields after the command's name start with the third, the state. */
function statusOf(pid: number): { start: string; isZombie: boolean } | undefined {
  const line = unlessFailed(() => readFileSync(`/proc/${pid}/stat`, "latin1"));
  if (!line) return undefined;
  const fields = line.slice(line.lastIndexOf(")") + 2).split(" ");
  return { start: fields[19], isZombie: fields[0] === "Z" };
}

let machine: string | undefined;

/** The same for processes that can see each other's ids. Containers on one host cannot. */
function thisMachine(): string {
  machine ??=
    hostname().replace(/\W/g, "_").slice(0, 64) +
    (unlessFailed(() => readlinkSync("/proc/self/ns/pid")) ?? "").replace(/\W+/g, "_");
  return machine;
}
