// Assembler names as their programmers wrote them, in C++, Fortran and Ada.
import type { Demangle } from "../../io/demangle.js";
import { isAda, languageOf } from "../languages.js";

/** An assembler name, and the path of the source that defines it, which tells its language. */
export interface SymbolInFile {
  symbol: string;
  file: string;
}

/** Gives the readable form of each of these names, and any other name as it is. */
export async function readableNames(symbols: readonly SymbolInFile[]): Promise<Demangle> {
  const { demangler } = await import("../../io/demangle.js");
  const demangle = await demangler(symbols.map(({ symbol }) => symbol));
  const table = new Map<string, string>();
  for (const { symbol, file } of symbols) {
    const readable = plainName(symbol, file);
    if (readable !== symbol) table.set(symbol, readable);
  }
  return (name) => table.get(name) ?? demangle(name);
}

/** Every instance of every function in a report's files. */
export function symbolsOf(
  files: readonly { path: string; functions: readonly { instances: readonly { name: string }[] }[] }[],
): SymbolInFile[] {
  return files.flatMap(({ path, functions }) =>
    functions.flatMap(({ instances }) => instances.map(({ name }) => ({ symbol: name, file: path }))),
  );
}

/** The readable form of a name from Fortran or Ada. Any other stays as it is. */
export function plainName(symbol: string, file: string): string {
  // A module's procedure is known by its name alone, so also in an include file.
  if (symbol.includes("_MOD_") && MODULE_PROCEDURE.test(symbol)) return fortranName(symbol);
  if (isAda(file)) return adaName(symbol);
  return languageOf(file) === "c" ? symbol : fortranName(symbol);
}

const MODULE_PROCEDURE = /^__([a-z][a-z\d_$.]*)_MOD_(.+)$/;

/** `__shapes_MOD_area` is `shapes::area`, as gdb shows it. A submodule follows its module after a dot. */
function fortranName(symbol: string): string {
  const [, module, procedure] = MODULE_PROCEDURE.exec(symbol) ?? [];
  if (module) return `${module.replace(".", "::")}::${procedure}`;
  if (symbol === "MAIN__") return "main program";
  // An external procedure ends in "_", and a contained one in a number. "master" is the body of one with an ENTRY.
  return /^(?:master\.\d+\.)?([a-z][\w$]*)(?:_|\.\d+)$/.exec(symbol)?.[1] ?? symbol;
}

const ADA_OPERATORS = new Map([
  ...["abs", "and", "mod", "not", "or", "rem", "xor"].map((word) => [word, word] as const),
  ...Object.entries({ eq: "=", ne: "/=", lt: "<", le: "<=", gt: ">", ge: ">=", concat: "&" }),
  ...Object.entries({ add: "+", subtract: "-", multiply: "*", divide: "/", expon: "**" }),
]);

/** GNAT writes names in lower case with `__` for each dot. Capitals and numbers at the end are its own marks. */
function adaName(symbol: string): string {
  const [, unit, part] = /^(.*)___elab([bs])$/.exec(symbol) ?? [];
  if (unit) return `${adaName(unit)}'Elab_${part === "b" ? "Body" : "Spec"}`;
  const parts = symbol
    .replace(/^_ada_/, "")
    .replace(/(?:__\d+(?:_\d+)*)?(?:X[bn]*)?(?:[.$]\d+)?$/, "")
    .split("__")
    // A block or a loop with no label has a number.
    .filter((name) => !/^[BL]_\d+$/.test(name))
    .map((name) => {
      const operator = name.startsWith("O") ? ADA_OPERATORS.get(name.slice(1)) : undefined;
      // The body of a task, of a protected subprogram, or of an entry and its barrier.
      return operator ? `"${operator}"` : name.replace(/(?:TB|TKB?|[NP]|_[BE]\d+[sb])$/, "");
    });
  return parts.every((name) => /^(?:[a-z][a-z\d_]*|".*")$/.test(name)) ? parts.join(".") : symbol;
}
