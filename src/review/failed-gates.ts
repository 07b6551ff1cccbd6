// The gates. Each passes only on what was measured: where it cannot judge, it fails and says why.
import { counted, printable } from "../base/words.js";
import { filterFor } from "../build/filter.js";
import type { Coverage, FileCoverage } from "../coverage/model.js";
import { totalsOf } from "../coverage/totals.js";
import { resolve } from "../io/paths.js";
import {
  GATE_KINDS,
  GATED_METRICS,
  gateFailure,
  type GateKind,
  type GateOptions,
  type Gates,
} from "./gates.js";
import { patchCoverage } from "./patch.js";
import { type IsBuilt, LOST_TEXT, type Review, shiftSize, shiftTotal } from "./review.js";
import { whyUnmeasured } from "./unmeasured-kinds.js";

/** A message for each gate that the report fails. */
export async function failedGates(review: Review, options: GateOptions, isBuilt: IsBuilt): Promise<string[]> {
  const { coverage } = review;
  const { failUnderFile, failUnderPath = [], failUnderPatch, maxLost } = options;
  /** Why the files cannot be judged by one kind. */
  const unjudged = (name: string, kind: GateKind, files: readonly FileCoverage[]): string[] => {
    const stale = files.find(({ digest }) => digest === LOST_TEXT);
    const reason = stale
      ? `${stale.path} was edited since the build. Build and run the tests again.`
      : whyUnmeasured(kind, files, coverage, isBuilt);
    return reason ? [`${name} coverage cannot be judged: ${reason}`] : [];
  };
  const onTotal = (gates: Gates, files: readonly FileCoverage[], prefix = ""): string[] =>
    kindsIn(gates).flatMap((kind) => [
      ...belowGate(prefix + kind, kind, gates, files),
      ...unjudged(prefix + kind, kind, files),
    ]);

  const failures = onTotal(totalGates(options), coverage.files);
  for (const { glob, gates } of failUnderPath) {
    const files = await matching(glob, coverage);
    if (files.length === 0)
      failures.push(`${glob}: the gate cannot be judged, as no file of the report matches`);
    else failures.push(...onTotal(gates, files, `${glob}: `));
  }
  const ofFiles = kindsIn(failUnderFile).flatMap((kind) => [
    ...coverage.files.flatMap((file) =>
      belowGate(`${printable(file.path)}: ${kind}`, kind, failUnderFile!, [file]),
    ),
    ...unjudged(`each file's ${kind}`, kind, coverage.files),
  ]);
  return [
    ...failures,
    ...ofFiles,
    ...(failUnderPatch ? patchFailures(review, failUnderPatch, isBuilt) : []),
    ...(maxLost === undefined ? [] : lossFailures(review, maxLost)),
  ];
}

function totalGates(options: GateOptions): Gates {
  const { failUnderLine: line, failUnderBranch: branch, failUnderCondition: condition } = options;
  return { line, branch, function: options.failUnderFunction, condition };
}

/** A gate of 0 asks for nothing, and is how a command line turns off that of a config. */
function kindsIn(gates: Gates = {}): GateKind[] {
  return GATE_KINDS.filter((kind) => gates[kind]);
}

function belowGate(name: string, kind: GateKind, gates: Gates, files: readonly FileCoverage[]): string[] {
  const failure = gateFailure(name, totalsOf(files)[GATED_METRICS[kind]], gates[kind]!);
  return failure ? [failure] : [];
}

async function matching(glob: string, { root, files }: Coverage): Promise<FileCoverage[]> {
  const filter = await filterFor(root, { include: [glob] });
  return files.filter(({ path }) => !filter(resolve(root, path)));
}

function patchFailures({ coverage, changes, diff }: Review, gates: Gates, isBuilt: IsBuilt): string[] {
  const kinds = kindsIn(gates);
  if (kinds.length === 0) return [];
  const { files } = patchCoverage(coverage, changes!);
  const { doubts, uncompiled = [] } = diff!;
  const extra = totalsOf(uncompiled).lines.total;
  const failures = kinds.flatMap((kind) => {
    const name = kind === "line" ? "patch" : `patch ${kind}`;
    const reason = files.length > 0 && whyUnmeasured(kind, files, coverage, isBuilt);
    return [
      ...belowGate(name, kind, gates, [...files, ...uncompiled]).map((failure) =>
        extra > 0 ? `${failure}, with ${counted(extra, "line")} that the build passed over` : failure,
      ),
      ...(reason ? [`${name} coverage cannot be judged: ${reason}`] : []),
    ];
  });
  return [...failures, ...doubts.map((doubt) => `patch coverage cannot be judged: ${doubt}`)];
}

function lossFailures({ comparison }: Review, maxLost: number): string[] {
  const { lost, doubts } = comparison!;
  const { lines, outcomes } = shiftSize(lost);
  return [
    ...(lines + outcomes > maxLost
      ? [`the tests no longer cover ${shiftTotal(lost)}, above the gate of ${maxLost}`]
      : []),
    ...doubts.map((doubt) => `lost coverage cannot be judged: ${doubt}`),
  ];
}
