/** Which formats a call of gcovr writes, and where. */
import { fromNative, resolve } from "../../io/paths.js";
import { STANDARD_OUTPUT } from "../../io/write.js";
import type { Host } from "../front-end/host.js";
import type { Entry, Settings } from "../front-end/settings.js";
import type { Setting } from "./flags.js";
import { FORMATS, type GcovrFormat, TEXT } from "./formats.js";

/** A format that names no file takes `--output`, or standard output. Only a folder there can serve several. */
export function planOutputs(
  settings: Settings<Setting>,
  host: Host,
): { format: GcovrFormat; path: string }[] {
  const asked = FORMATS.filter((format) => format.settings.some((setting) => settings.isOn(setting)));
  const fallback = settings.last("output");
  const isFolder = (entry?: Entry): boolean => fromNative(entry?.value ?? "").endsWith("/");
  let isFallbackUsed = false;
  const outputs = (asked.length > 0 ? asked : [TEXT]).flatMap((format) => {
    const entries = format.settings.flatMap((setting) => settings.last(setting) ?? []);
    const own = entries.find(({ value }) => value !== "");
    if (!own && isFallbackUsed && !isFolder(fallback)) {
      host.warn(`${entries[0].source} is not written, as it has no file of its own`);
      return [];
    }
    isFallbackUsed ||= !own;
    const target = own ?? fallback;
    if (!target || target.value === STANDARD_OUTPUT) return { format, path: STANDARD_OUTPUT };
    const name = typeof format.fileName === "string" ? format.fileName : format.fileName(settings);
    return { format, path: resolve(target.folder, target.value, isFolder(target) ? name : "") };
  });
  if (fallback && !isFallbackUsed)
    host.warn(`${fallback.source} is not used, as each format names its own file`);
  return outputs;
}
