import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { importModule, requirePackage } from "./import.js";

/** Gives the readable form of each name that was passed to `demangler`, and any other name as it is. */
export type Demangle = (name: string) => string;

/** Demangles C++ names with one run of `c++filt`, or without it by a library that knows most of them. */
export async function demangler(names: Iterable<string>): Promise<Demangle> {
  const mangled = [...new Set(names)].filter((name) => /^_(Z|GLOBAL_)[\w$.]*$/.test(name));
  const readable = mangled.length === 0 ? [] : (withCxxFilt(mangled) ?? (await withLibrary(mangled)));
  const table = new Map(mangled.map((name, i) => [name, readable[i]]));
  return (name) => table.get(name) ?? name;
}

function withCxxFilt(names: string[]): string[] | undefined {
  const input = `${names.join("\n")}\n`;
  const { status, stdout } = spawnSync("c++filt", ["-i", "-n"], {
    input,
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  const lines = status === 0 ? stdout.split(/\r?\n/) : [];
  return lines.length === names.length + 1 ? lines : undefined;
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

/** The package's entry imports its WebAssembly as a module, which only bundlers can, so it is linked here. */
async function withLibrary(names: string[]): Promise<string[]> {
  const entry = pathToFileURL(requirePackage.resolve("gecko-profiler-demangle"));
  const glue = (await importModule(new URL("index_bg.js", entry))) as DemanglerGlue;
  const binary = readFileSync(new URL("index_bg.wasm", entry));
  const { instance } = await WebAssembly.instantiate(binary, { "./index_bg.js": glue });
  glue.__wbg_set_wasm(instance.exports);
  instance.exports.__wbindgen_start();
  return names.map((name) => glue.demangle_any(name));
}
