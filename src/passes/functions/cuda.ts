// nvcc gives the host's compiler a text of its own making, under the name of the user's source. There each function
// that runs only on the device has a stand-in, whose body is a call of `exit`.
import type { FunctionPass, JudgedFunction } from "../../branches/judged.js";
import type { Witness } from "../../branches/witness.js";
import { soleSuccessor } from "../../flow/shape.js";
import { ENTRY_BLOCK } from "../../gcno/notes.js";
import { Lexer } from "../../source/c/lexer.js";
import { outlineOfC } from "../../source/c/outline.js";
import type { Definition } from "../../source/outline.js";
import type { SourceText } from "../../source/store.js";
import type { FunctionPassContext } from "../context.js";

/** The code that launches and registers the kernels of one source. */
const GENERATED_SOURCE = ".cudafe1.stub.c";
/** What nvcc puts on line 1 of each source. */
const ADDED_FUNCTION = "_ZL37__nv_save_fatbinhandle_for_managed_rtPPv";

const BY_NVCC: Witness = { kind: "generated", by: "nvcc" };
const STAND_IN: Witness = { kind: "generated", by: "nvcc in place of a function of the device" };

export function cudaStandIns(context: FunctionPassContext): FunctionPass {
  const { measurement, sources, verdicts } = context;
  let usesNvcc: boolean | undefined;
  const [device, host] = ["__device__", "__host__"].map((word) => sources.vocabulary.codeOf(word));
  let latest = { path: "", definitions: [] as Definition[] };
  return (fn) => {
    const { path, plan } = fn;
    if (fn.instances[0].name === ADDED_FUNCTION || path.endsWith(GENERATED_SOURCE))
      return void (fn.leftOut = BY_NVCC);
    if (!onlyExits(fn)) return;
    usesNvcc ??= measurement.sources.some((source) => source.path.endsWith(GENERATED_SOURCE));
    const source = usesNvcc && verdicts.textAsCompiled(path);
    if (!source) return;
    if (latest.path !== path)
      latest = { path, definitions: outlineOfC(source.bytes, sources.vocabulary)?.definitions ?? [] };
    const [own, other] = latest.definitions.filter(
      ({ firstLine, line }) => firstLine <= plan.startLine && plan.startLine <= line,
    );
    const heading = own && !other ? wordsOfHeading(source, own, context) : undefined;
    if (heading?.has(device) && !heading.has(host)) fn.leftOut = STAND_IN;
  };
}

/** The tokens from the start of a definition's first line to its body, with those of the macros among them. */
function wordsOfHeading(
  source: SourceText,
  { firstLine, body }: Definition,
  context: FunctionPassContext,
): Set<number> {
  const lexer = new Lexer(source.bytes, context.sources.vocabulary);
  const start = source.lineStarts[firstLine - 1];
  const words = new Set<number>();
  lexer.seek(start, firstLine, start);
  for (let token = lexer.next(); lexer.start < body!.start; token = lexer.next())
    for (const word of context.reader.tokensReachedBy(source, token) ?? [token]) words.add(word);
  return words;
}

/** Whether it has no decision, and ends in a call that does not return. */
function onlyExits({ graph }: JudgedFunction): boolean {
  if (graph.hasTests) return false;
  let block = ENTRY_BLOCK;
  for (let steps = 0; block >= 0 && block !== graph.exit && steps < graph.blockCount; steps++)
    block = soleSuccessor(graph, block);
  return block < 0;
}
