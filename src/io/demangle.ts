import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { dependencyFile } from "./installation.js";

/** Gives the readable form of each name that was passed to `demangler`, and any other name as it is. */
export type Demangle = (name: string) => string;

/**
 * Demangles C++ names with one run of `c++filt`, or without it by a library that knows most of them. The library also
 * reads Rust's names, and those of Microsoft's ABI.
 */
export async function demangler(names: Iterable<string>): Promise<Demangle> {
  const distinct = [...new Set(names)];
  const mangled = distinct.filter((name) => /^_(Z|GLOBAL_)[\w$.]*$/.test(name));
  const readable = mangled.length === 0 ? [] : (withCxxFilt(mangled) ?? (await withLibrary(mangled)));
  const table = new Map(mangled.map((name, i) => [name, readable[i]]));
  const others = distinct.filter((name) => /^(_R[A-Z]|\?)/.test(name));
  if (others.length > 0) (await withLibrary(others)).forEach((name, i) => table.set(others[i], name));
  return (name) => table.get(name) ?? name;
}

function withCxxFilt(names: string[]): string[] | undefined {
  const run = (...flags: string[]): string[] | undefined => {
    const input = `${names.join("\n")}\n`;
    const { status, stdout } = spawnSync("c++filt", flags, { input, encoding: "utf8", maxBuffer: Infinity });
    const lines = status === 0 ? stdout.split(/\r?\n/) : [];
    return lines.length === names.length + 1 ? lines : undefined;
  };
  // -i writes "std::string" as gcov does. LLVM's c++filt, as on macOS, does that unasked and refuses the flag.
  return run("-i", "-n") ?? run("-n")?.map(inGnuSpelling);
}

/** Respells the common differences of LLVM's demangler, so that a pattern for names works with both. */
function inGnuSpelling(name: string): string {
  // LLVM numbers the second of a kind 0, and the first not at all.
  const ordinal = (digits: string): number => (digits === "" ? 1 : Number(digits) + 2);
  const lambda = /'lambda(\d*)'(\((?:[^()']|\([^()']*\))*\))/g;
  for (let before = ""; name !== before;) {
    before = name;
    name = name.replace(lambda, (_, n: string, parameters: string) => `{lambda${parameters}#${ordinal(n)}}`);
  }
  return name
    .replace(/'unnamed(\d*)'/g, (_, n: string) => `{unnamed type#${ordinal(n)}}`)
    .replace(/(?<!\boperator)>(?=>)/g, "> ")
    .replaceAll("operator<<<", "operator<< <")
    .replaceAll("std::nullptr_t", "decltype(nullptr)");
}

interface DemanglerGlue {
  __wbg_set_wasm(exports: unknown): void;
  demangle_any(name: string): string;
}

declare const WebAssembly: {
  instantiate(
    bytes: Uint8Array,
    imports: object,
  ): Promise<{ instance: { exports: { __wbindgen_start(): void } } }>;
};

/** The package's module can hold one instance only, so formats that run side by side share it. */
let library: Promise<DemanglerGlue> | undefined;

async function withLibrary(names: string[]): Promise<string[]> {
  const glue = await (library ??= loadLibrary());
  return names.map((name) => glue.demangle_any(name));
}

/** The package's entry imports its WebAssembly as a module, which only bundlers can, so it is linked here. */
async function loadLibrary(): Promise<DemanglerGlue> {
  // @ts-expect-error The package has types only for its entry.
  const glue = (await import("gecko-profiler-demangle/index_bg.js")) as DemanglerGlue;
  const binary = readFileSync(dependencyFile("gecko-profiler-demangle/index_bg.wasm"));
  const { instance } = await WebAssembly.instantiate(binary, { "./index_bg.js": glue });
  glue.__wbg_set_wasm(instance.exports);
  instance.exports.__wbindgen_start();
  return glue;
}
