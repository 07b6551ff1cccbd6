/** The two ways that lcov has of rewriting a source's path. */
import { compileRegex } from "../front-end/regex.js";
import { type Entry, invalid } from "../front-end/settings.js";

/** For `geninfo_adjust_src_path`: `PATTERN => REPLACEMENT`, or a pattern alone to remove. */
export function pathAdjustment(entry: Entry): (path: string) => string {
  const [pattern, replacement = ""] = entry.value.split(/\s*=>\s*/);
  const regex = compileRegex(entry, { pattern, flags: "g" });
  return (path) => path.replace(regex, () => replacement);
}

/** Perl's `s#PATTERN#REPLACEMENT#g` with any delimiter, and its `s{PATTERN}{REPLACEMENT}`. */
const SUBSTITUTIONS = [
  /^s([^\w\s{])(?<pattern>(?:\\.|(?!\1)[^\\])*)\1(?<replacement>(?:\\.|(?!\1)[^\\])*)\1(?<flags>[gi]*)$/s,
  /^s\{(?<pattern>.*)\}\s*\{(?<replacement>.*)\}(?<flags>[gi]*)$/s,
];

/** For `--substitute`. `flags` are added to those that the expression has. */
export function substitution(entry: Entry, flags: string): (path: string) => string {
  const parts = SUBSTITUTIONS.map((form) => form.exec(entry.value.trim())?.groups).find(Boolean);
  if (!parts) throw invalid(entry, "It must be s#PATTERN#REPLACEMENT#, with no flags but g and i.");
  const regex = compileRegex(entry, { pattern: parts.pattern, flags: flags + parts.flags });
  // `$1` becomes `$01`, so that JavaScript does not take a digit after it as part of the number.
  const replacement = parts.replacement.replace(
    /[\\$](\d)|\$\{(\d)\}|\$ENV\{(\w+)\}|\\(.)/gs,
    (_, group?: string, braced?: string, variable?: string, escaped?: string) =>
      (group ?? braced)
        ? `$0${group ?? braced}`
        : (escaped ?? process.env[variable!] ?? "").replaceAll("$", "$$$$"),
  );
  return (path) => path.replace(regex, replacement);
}
