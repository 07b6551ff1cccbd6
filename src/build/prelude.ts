// What a compiler has defined and included before it reads a source, written as directives. No compiler is run, so of
// its own macros only those are given that follow from the source's language and from the flags.
import { cached } from "../base/lists.js";
import { basename, isAbsolute, resolve } from "../io/paths.js";
import { isFile } from "../io/read.js";
import { realPath } from "../io/resolved.js";
import { UNKNOWN_VALUE } from "../source/c/unit.js";
import { isCFamilyUnit, isCxxUnit } from "../source/languages.js";
import type { CompileFlags } from "./records/command.js";

function define(...names: string[]): string {
  return names.map((name) => `#define ${name} 1\n`).join("");
}

function undefine(...names: string[]): string {
  return names.map((name) => `#undef ${name}\n`).join("");
}

/** Portable headers ask about many compilers. These are never defined, as only GCC and clang write notes. */
const OTHER_COMPILERS =
  `__INTEL_COMPILER __BORLANDC__ __WATCOMC__ __SUNPRO_C __SUNPRO_CC __IBMCPP__ __HP_aCC __CC_ARM
  __IAR_SYSTEMS_ICC__`.split(/\s+/);
const ANY_COMPILER = `#define __GNUC__ ${UNKNOWN_VALUE}\n${define("__STDC__")}${undefine(...OTHER_COMPILERS)}`;

const SYSTEMS: Partial<Record<NodeJS.Platform, string>> = {
  linux: "__linux__",
  darwin: "__APPLE__",
  win32: "_WIN32",
};
const RARER_SYSTEMS =
  `__FreeBSD__ __FreeBSD_kernel__ __NetBSD__ __OpenBSD__ __DragonFly__ __GNU__ __Fuchsia__ __HAIKU__
  __ANDROID__ __EMSCRIPTEN__ __sun _AIX __hpux __QNX__ __OS2__ __MVS__`.split(/\s+/);
/** Macros that are undefined on other systems. On Windows they stay unknown, as they depend on the compiler. */
const ON_WINDOWS = "_WIN64 _MSC_VER __CYGWIN__ __MINGW__ __MINGW32__ __MINGW64__".split(" ");

/** The macros of the system that tsgcov runs on, if it is one of `SYSTEMS`. */
const THIS_SYSTEM = SYSTEMS[process.platform]
  ? undefine(
      ...Object.values(SYSTEMS),
      ...RARER_SYSTEMS,
      ...(process.platform === "win32" ? [] : ON_WINDOWS),
    ) + define(SYSTEMS[process.platform]!)
  : "";

const EXCEPTIONS = ["__EXCEPTIONS", "__cpp_exceptions"];

/** What is likely where nothing is known: a recent compiler with its defaults, on this system. */
export const GUESSES = `#define __GNUC__ 12
#ifdef __cplusplus
#define __cplusplus 201703L
${define(...EXCEPTIONS, "__GXX_RTTI")}#else
#define __STDC_VERSION__ 201710L
#endif
${THIS_SYSTEM}`;

/**
 * The directives that are read before a unit. `all` has the flags of each command that compiles it. Where those differ,
 * each becomes an arm of an `#if` whose test is unknown, so that their macros are all possible and none is certain.
 */
export function preludeOf(unit: string, all: readonly CompileFlags[]): string {
  const texts = [...new Set(all.map((flags) => ofLanguage(unit, flags) + ofFlags(flags)))];
  if (texts.length < 2) return ANY_COMPILER + (texts[0] ?? ofLanguage(unit));
  const arms = texts.map((text, i) => `${i === 0 ? "#if" : "#elif"} ${UNKNOWN_VALUE}\n${text}`);
  return `${ANY_COMPILER}${arms.join("")}#endif\n`;
}

function ofLanguage(unit: string, flags?: CompileFlags): string {
  const isCxx = isCxxUnit(unit) || (flags && `${basename(flags.compiler)} ${flags.standard}`.includes("++"));
  if (!isCxx) return isCFamilyUnit(unit) ? undefine("__cplusplus") : "";
  const ofFeature = (name: string, ...macros: string[]): string =>
    flags
      ? (flags.words.lastIndexOf(`-fno-${name}`) > flags.words.lastIndexOf(`-f${name}`) ? undefine : define)(
          ...macros,
        )
      : "";
  return [
    // g++ and clang++ always ask glibc for its extensions.
    `#define __cplusplus ${UNKNOWN_VALUE}\n${define("_GNU_SOURCE")}`,
    ofFeature("exceptions", ...EXCEPTIONS),
    ofFeature("rtti", "__GXX_RTTI", "__cpp_rtti"),
    unit.endsWith(".cu") ? define("__CUDACC__") + undefine("__CUDA_ARCH__") : "",
  ].join("");
}

const families = new Map<string, string>();

/**
 * Defines or undefines `__clang__`, where the compiler's name tells. `cc` is mostly a link to such a name. On macOS,
 * `gcc` is clang too.
 */
function ofFamily(compiler: string): string {
  const name = basename(isAbsolute(compiler) ? realPath(compiler) : compiler);
  if (name.includes("clang")) return define("__clang__");
  return /\bg(?:cc|\+\+)(?:-|$)/.test(name) && process.platform !== "darwin" ? undefine("__clang__") : "";
}

function ofFlags({ compiler, words, macros, forcedIncludes, folder, optimization }: CompileFlags): string {
  const isNative =
    /^(?:cc|c\+\+|gcc|g\+\+|clang|clang\+\+)(?:-[\d.]+)?(?:\.exe)?$/.test(basename(compiler)) &&
    !words.some((word) => /^--?(?:target|sysroot)\b/.test(word));
  const lines = [
    ...macros.map(({ name, value }) => (value === undefined ? `#undef ${name}` : `#define ${name} ${value}`)),
    ...forcedIncludes.map(
      (name) => `#include "${isFile(resolve(folder, name)) ? resolve(folder, name) : name}"`,
    ),
  ];
  return [
    isNative ? THIS_SYSTEM : "",
    cached(families, compiler, () => ofFamily(compiler)),
    (optimization === "0" ? undefine : define)("__OPTIMIZE__"),
    // The empty line ends a value whose last character is a backslash.
    ...lines.map((line) => `${line.split("\n")[0]}\n\n`),
  ].join("");
}
