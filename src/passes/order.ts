// The passes, in the order that they run. Those on functions see each function's graph, and mark what is to be
// left out. What remains becomes the model, is merged with any imported reports, and goes through those on files.
import type { FunctionPass } from "../branches/judged.js";
import type { Coverage, FileCoverage } from "../coverage/model.js";
import type { FunctionPassContext, PassContext } from "./context.js";
import { artificialFunctions, implicitLines } from "./functions/artificial.js";
import { branchesOnClosingBrace } from "./functions/closing-brace.js";
import { cudaStandIns } from "./functions/cuda.js";
import { excludedTargets } from "./functions/excluded-targets.js";
import { foldInstances } from "./functions/fold.js";
import { fortranStatementsPass } from "./functions/fortran.js";
import { labelsOnSharedLines } from "./functions/goto-labels.js";
import { Lambdas } from "./functions/lambdas.js";
import { lostArcs } from "./functions/lost-arcs.js";
import { nestedSwitches } from "./functions/nested-switch.js";
import { placelessBlocks } from "./functions/old-lines.js";
import { fortranAndAda } from "./functions/other-languages.js";
import { FunctionPlaces } from "./functions/places.js";
import { specialMembers } from "./functions/special-members.js";
import { suppressedByPragma } from "./functions/suppressed.js";
import { unwinding } from "./functions/unwinding.js";
import { differingVariants } from "./functions/variants.js";
import { writtenDecisions } from "./functions/written-decisions.js";
import { joinEqualItems } from "./join.js";
import { excludeByMarkers } from "./markers.js";
import { excludeByName, excludeByText } from "./patterns.js";
import { warnOfChangedSources, warnOfVendored } from "./source-warnings.js";

export function functionPasses(context: FunctionPassContext): FunctionPass[] {
  const { raw, separateInstances } = context.options;
  const places = new FunctionPlaces(context.measurement);
  const lambdas = new Lambdas(context);
  if (raw) return [artificialFunctions(context, places)];
  return [
    fortranAndAda(),
    suppressedByPragma(context),
    cudaStandIns(context),
    artificialFunctions(context, places),
    specialMembers(context, places),
    lambdas.find(),
    ...(separateInstances ? [] : [foldInstances(places)]),
    differingVariants(context.measurement, places),
    lostArcs(context),
    placelessBlocks(),
    unwinding(context),
    nestedSwitches(context),
    fortranStatementsPass(context),
    writtenDecisions(context),
    labelsOnSharedLines(context),
    implicitLines(context, places),
    branchesOnClosingBrace(),
    excludedTargets(context),
    lambdas.countLines(),
  ];
}

export interface FilePass {
  /** Why it leaves out what it does, for `--explain`. A pass that leaves out nothing has none. */
  reason?: string;
  /** Its paths are relative to the root. */
  run: (coverage: Coverage, context: PassContext) => Coverage | Promise<Coverage>;
}

export const FILE_PASSES: readonly FilePass[] = [
  {
    run: async (coverage, { hasReports, options }) =>
      hasReports && !options.raw
        ? (await import("./imported.js")).matchImported(coverage, options)
        : coverage,
  },
  { run: eachFile(joinEqualItems) },
  { run: warnOfChangedSources },
  { reason: "excluded by a marker", run: eachFile(excludeByMarkers) },
  { reason: "excluded by a pattern", run: eachFile(excludeByText) },
  { reason: "excluded by --exclude-function", run: excludeByName },
  { run: warnOfVendored },
];

function eachFile(pass: (file: FileCoverage, context: PassContext) => FileCoverage): FilePass["run"] {
  return (coverage, context) => ({ ...coverage, files: coverage.files.map((file) => pass(file, context)) });
}
