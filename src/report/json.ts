import { repositoryOf } from "../build/build-system.js";
import type { Coverage } from "../coverage/model.js";
import { storedFile, storedHead } from "../coverage/stored.js";
import { relative } from "../io/paths.js";
import type { FileFormat } from "./format.js";

/** The whole model, as schema/report.schema.json describes it. */
export const json: FileFormat = {
  fileName: "coverage.json",
  namesUnreached: true,
  namesTests: true,
  render: ({ coverage }) => document(coverage),
};

/** One line for each file, so that no string has to hold the whole report. */
function* document(coverage: Coverage): Generator<string> {
  const { root, files } = coverage;
  const repository = repositoryOf(root);
  const head = JSON.stringify(storedHead(coverage, repository && relative(repository, root)));
  yield `${head.slice(0, -1)},"files":[`;
  for (const [i, file] of files.entries()) yield `${i > 0 ? "," : ""}\n${JSON.stringify(storedFile(file))}`;
  yield "\n]}\n";
}
