import { encodeName } from "../base/byte-names.js";
import { TsgcovError } from "../base/error.js";
import { unknownName } from "../base/words.js";
import { projectBytes } from "../build/project-text.js";
import { exclude } from "../coverage/exclude.js";
import type { Coverage, FileCoverage } from "../coverage/model.js";
import { decodeKeepingBytes, decodeText } from "../io/text.js";
import type { Format } from "../report/format.js";
import { commentsOf, placeFinder, syntaxesOf } from "../source/comments.js";
import type { LineRange } from "../source/markers.js";
import type { Plugin, PluginEvents, PluginFormat, PluginHost } from "./api.js";
import { messageOf } from "./load.js";

type Handlers = {
  [E in keyof PluginEvents]: { plugin: string; handle: (data: PluginEvents[E]) => void | Promise<void> }[];
};

/** The loaded plugins, and what they have asked for. */
export class Plugins {
  readonly formats = new Map<string, Format>();
  readonly failures: string[] = [];
  private readonly handlers: Handlers = { comment: [], file: [], finish: [] };

  constructor(
    private readonly warn: (message: string) => void,
    private readonly sourceEncoding?: string,
  ) {}

  async setUp(plugins: readonly Plugin[], settings: readonly string[]): Promise<void> {
    const names = plugins.map(({ name }) => name);
    const twice = names.find((name, i) => names.indexOf(name) !== i);
    if (twice !== undefined) throw new TsgcovError(`two plugins are named ${twice}`);
    const args = parsePluginArgs(settings, names);
    for (const plugin of plugins)
      await guarded(plugin.name, "setup", () =>
        plugin.setup(this.hostFor(plugin.name), args.get(plugin.name)!),
      );
  }

  /** Raises every event, and gives the coverage without what the plugins excluded. */
  async run(given: Coverage): Promise<Coverage> {
    const { files } = given;
    const coverage: Coverage = { ...given, files: [] };
    for (const file of files) {
      if (this.handlers.comment.length > 0) await this.raiseComments(given, file.path);
      const kept = await this.raiseFile(file);
      if (kept) coverage.files.push(kept);
      else coverage.uncompiled &&= coverage.uncompiled.filter(({ path }) => path !== file.path);
    }
    await this.raise("finish", { coverage });
    return coverage;
  }

  private hostFor(plugin: string): PluginHost {
    return {
      on: (event, handle) => {
        if (!Object.hasOwn(this.handlers, event))
          throw new Error(unknownName("event", String(event), Object.keys(this.handlers)));
        this.handlers[event].push({ plugin, handle });
      },
      addFormat: (name, format) => {
        if (this.formats.has(name)) throw new Error(`there is a format named ${name} already`);
        this.formats.set(name, guardedFormat(plugin, name, format));
      },
      warn: (message) => this.warn(`${plugin}: ${message}`),
      fail: (message) => void this.failures.push(`${plugin}: ${message}`),
    };
  }

  private async raise<E extends keyof PluginEvents>(event: E, data: PluginEvents[E]): Promise<void> {
    for (const { plugin, handle } of this.handlers[event])
      await guarded(plugin, `the "${event}" event`, () => handle(data));
  }

  private async raiseComments(coverage: Coverage, file: string): Promise<void> {
    const bytes = projectBytes(coverage, file);
    if (!bytes) return;
    const { sourceEncoding } = this;
    const text = sourceEncoding ? decodeText(bytes, sourceEncoding) : decodeKeepingBytes(bytes);
    const placeOf = placeFinder(text);
    for (const [start, end] of commentsOf(text, syntaxesOf(file, text)[0]))
      await this.raise("comment", {
        file,
        ...placeOf(start),
        text: decodeText(encodeName(text.slice(start, end))),
      });
  }

  private async raiseFile(file: FileCoverage): Promise<FileCoverage | undefined> {
    const lines: LineRange[] = [];
    const branches: LineRange[] = [];
    const names = new Set<string>();
    let isKept = true;
    await this.raise("file", {
      file,
      excludeLines: (first, last = first) => void lines.push([first, last]),
      excludeBranches: (first, last = first) => void branches.push([first, last]),
      excludeFunction: (name) => void names.add(name),
      excludeFile: () => void (isKept = false),
    });
    return isKept
      ? exclude(file, {
          lines,
          branches,
          functions: (fn) => fn.instances.some(({ name }) => names.has(name)),
        })
      : undefined;
  }
}

async function guarded<T>(plugin: string, occasion: string, call: () => T | Promise<T>): Promise<T> {
  try {
    return await call();
  } catch (error) {
    throw new TsgcovError(`plugin ${plugin} failed in ${occasion}: ${messageOf(error)}`, { cause: error });
  }
}

function guardedFormat(plugin: string, name: string, format: PluginFormat): Format {
  return {
    fileName: format.fileName,
    render: ({ coverage }) =>
      guarded(plugin, `the format "${name}"`, async () => {
        const content = await format.render({ coverage });
        if (typeof content !== "string" && !(content instanceof Uint8Array))
          throw new Error("render must return a string or bytes");
        return content;
      }),
  };
}

/** Sorts `NAME.KEY=VALUE` settings by plugin. A later one wins. */
function parsePluginArgs(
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
