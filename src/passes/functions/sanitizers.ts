// Whether a source was compiled with a sanitizer that adds branches. The notes do not say, so the build is asked.
import { TsgcovError } from "../../base/error.js";
import { cached } from "../../base/lists.js";
import { withBinary } from "../../binary/open.js";
import { recordsFor } from "../../build/records/records.js";
import { basename } from "../../io/paths.js";
import { isFile } from "../../io/read.js";
import type { FunctionPassContext } from "../context.js";

/** Takes the absolute path of a source. AddressSanitizer and ThreadSanitizer add their checks after the counters. */
export function sanitizedSources({ measurement, listings }: FunctionPassContext): (path: string) => boolean {
  const known = new Map<string, boolean>();
  const binaries = new Map<string, boolean>();
  const isSanitized = (notes: string): boolean => {
    const flags = recordsFor(listings).flagsOf(notes);
    if (flags)
      return flags.words.some(
        (word) => word.startsWith("-fsanitize=") && !/=((address|thread|leak|memory),?)+$/.test(word),
      );
    const binary = binariesOf(notes).find(isFile);
    return binary !== undefined && cached(binaries, binary, () => callsSanitizer(binary));
  };
  return (path) =>
    cached(known, path, () =>
      measurement.sources.some(
        (source) => source.path === path && source.object && isSanitized(source.object.notes),
      ),
    );
}

/** The object beside the notes. Without `-c` there is none, and GCC names the notes PROGRAM-source.gcno. */
function binariesOf(notes: string): string[] {
  const stem = notes.replace(/\.gcno$/, "");
  const name = basename(stem);
  const programs = [...name.matchAll(/-|$/g)].map(({ index }) =>
    stem.slice(0, stem.length - name.length + index),
  );
  return [
    `${stem}.o`,
    `${stem}.obj`,
    ...programs.reverse().flatMap((path) => [path, `${path}.out`, `${path}.exe`]),
  ];
}

function callsSanitizer(path: string): boolean {
  try {
    return (
      withBinary(path, (binary) =>
        binary.symbols().some(({ name }) => name.startsWith("__ubsan_handle_")),
      ) === true
    );
  } catch (error) {
    if (error instanceof TsgcovError) return false;
    throw error;
  }
}
