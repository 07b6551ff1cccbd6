import { TsgcovError } from "../wire/error.js";

/** Sorts `NAME.KEY=VALUE` settings by plugin. A later one wins. */
export function parsePluginArgs(
  settings: readonly string[],
  names: readonly string[],
): Map<string, Record<string, string>> {
  const args = new Map(names.map((name) => [name, new Map<string, string>()]));
  for (const setting of settings) {
    const [, target, value] = /^([^=]+\.[^=]+)=(.*)$/s.exec(setting) ?? [];
    if (target === undefined) throw new TsgcovError(`--plugin-arg ${setting}: it must be NAME.KEY=VALUE`);
    // A name may hold dots too.
    const name = names.filter((each) => target.startsWith(`${each}.`)).sort((a, b) => b.length - a.length)[0];
    if (name === undefined)
      throw new TsgcovError(
        `--plugin-arg ${target}: no plugin of that name is loaded (loaded: ${names.join(", ") || "none"})`,
      );
    args.get(name)!.set(target.slice(name.length + 1), value);
  }
  return new Map([...args].map(([name, values]) => [name, Object.fromEntries(values)]));
}
