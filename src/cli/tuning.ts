// V8's optimizer is set for a server, while a build has been read within a second or two. With the flags here it
// compiles less, so that its code arrives while there is work left. On Node 20 that saves about a third of a report's
// CPU time.
import v8 from "node:v8";

/** Below this many bytes of notes, reading is over before optimized code could earn back its cost. */
const SMALL_BUILD_BYTES = 4e6;

/** With no notes the inputs are reports, whose long loops are quickest with V8's own settings. */
export function tuneForBuild(notesBytes: number): void {
  // The flags were measured on Node 20's V8. Other versions have other flags, and keep their defaults.
  if (notesBytes === 0 || !process.versions.v8.startsWith("11.3.")) return;
  const flags = [
    "--max-inlined-bytecode-size=120",
    "--max-inlined-bytecode-size-cumulative=300",
    "--no-turbo-loop-peeling",
    notesBytes < SMALL_BUILD_BYTES
      ? "--interrupt-budget=400000"
      : "--interrupt-budget=200000 --ticks-before-optimization=1",
  ];
  v8.setFlagsFromString(flags.join(" "));
}
