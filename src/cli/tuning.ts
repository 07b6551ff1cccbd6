// V8's settings suit a server, and reading a build is over within a second.
// On Node 20, the flags set here save a fifth of the CPU time of a report on git.
import v8 from "node:v8";

/** The flags were measured on Node 20's V8. Other versions have other flags, and keep their defaults. */
function setFlags(...flags: string[]): void {
  if (process.versions.v8.startsWith("11.3.")) v8.setFlagsFromString(flags.join(" "));
}

/** Below this many bytes of notes, reading is over before optimized code could earn back its cost. */
const SMALL_BUILD_BYTES = 4e6;

/** With no notes the inputs are reports, whose long loops are quickest with V8's own settings. */
export function tuneForBuild(notesBytes: number): void {
  if (notesBytes > 0) tuneForReading(notesBytes);
  else letHeapGrow();
}

/** For reading a build whose notes have this many bytes. */
export function tuneForReading(notesBytes = 0): void {
  keepHeapSmall();
  // The optimizer compiles less, so that its code arrives while there is work left for it.
  setFlags(
    "--max-inlined-bytecode-size=120",
    "--max-inlined-bytecode-size-cumulative=300",
    "--no-turbo-loop-peeling",
    notesBytes < SMALL_BUILD_BYTES
      ? "--interrupt-budget=400000"
      : "--interrupt-budget=200000 --ticks-before-optimization=1",
  );
}

/** Keeps the young generation from growing, as each new page of it costs a fault. Starting a thread undoes this. */
export function keepHeapSmall(): void {
  setFlags("--semi-space-growth-factor=1");
}

/** For work that keeps much of what it makes, which a small heap would copy many times: joins, names and pages. */
export function letHeapGrow(): void {
  setFlags("--semi-space-growth-factor=2");
}
