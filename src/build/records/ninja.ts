// What a Ninja build keeps: its manifest, with every command, and its log of the files that each object was made from.
// The manifest's syntax is in https://ninja-build.org/manual.html, and the log's in Ninja's src/deps_log.h.
import { quote } from "shlex";
import { decodeName } from "../../base/byte-names.js";
import { join, resolve } from "../../io/paths.js";
import { isFile, readBytes } from "../../io/read.js";
import { namesIn } from "../../io/walk.js";
import { readRecord } from "../build-system.js";
import type { Move } from "../recorded.js";
import { type CompileCommand, recordedPath, type Rules, wordsOf } from "./command.js";

type Variables = Map<string, string>;

/** What one manifest and those that it includes have defined. The variables of rules are not expanded yet. */
interface ManifestScope {
  variables: Variables;
  rules: Map<string, Variables>;
}

/** A line that starts at the margin, and the indented lines after it. */
const STATEMENT = /^([^\s#].*)((?:\n +.*|\n#.*)*)/gm;
const BINDING = /^ *([\w.-]+) *= *(.*)$/gm;
const BUILD = /^build +((?:[^$:]|\$.)*): *(\S+)(.*)$/;
const PATH = /(?:[^$ |]|\$.)+|\|/g;
const REFERENCE = /\$(?:([$ :])|\{([\w.-]+)\}|([\w-]+))/g;
/** A precompiled header is made like an object. */
const OBJECT = /\.(o|obj|gch|pch)$/;

/** Variables and includes can each double a manifest at every step. Real ones stay far below these. */
const MAX_EXPANSION = 2 ** 21;
const MAX_FILES = 100_000;
/** Stands for a value past the limit. No manifest holds this character. */
const TOO_LONG = "\0";

export const NINJA_MANIFEST = "build.ninja";

/** The rules of a build folder that has a manifest; undefined unless that can be read whole. */
export function readNinjaManifest(build: string, move?: Move): Rules | undefined {
  const reader = new ManifestReader(build, move);
  // CMake's generator for several configurations writes a manifest for each, such as build-Debug.ninja.
  const manifests = namesIn(build).filter((name) => /^build(-.+)?\.ninja$/.test(name));
  const isWhole = manifests.every((name) =>
    reader.read(name, { variables: new Map(), rules: new Map() }, []),
  );
  return isWhole ? { files: reader.files, commands: [...reader.commands.values()] } : undefined;
}

class ManifestReader {
  readonly files: string[] = [];
  /** By object. */
  readonly commands = new Map<string, CompileCommand>();

  constructor(
    private readonly build: string,
    private readonly move?: Move,
  ) {}

  /** False if a file is missing or includes itself. `open` are the files that have led to this one. */
  read(name: string, scope: ManifestScope, open: readonly string[]): boolean {
    const path = recordedPath(name, this.build, this.move);
    const text = open.includes(path) || this.files.length > MAX_FILES ? undefined : readRecord(path);
    if (text === undefined) return false;
    this.files.push(path);
    const inScope = (value: string): string => expand(value, (variable) => scope.variables.get(variable));
    const joined = text.includes("$\n") ? text.replace(/(\$\$)|\$\n */g, "$1") : text;
    for (const [, head, body] of joined.matchAll(STATEMENT)) {
      const [, keyword, rest] = /^(build|rule|include|subninja) +(.*)$/.exec(head) ?? [];
      if (keyword === "build") this.addBuild(head, body, scope);
      else if (keyword === "rule") scope.rules.set(rest.trim(), bindingsIn(body));
      else if (keyword) {
        const inner = { variables: new Map(scope.variables), rules: new Map(scope.rules) };
        if (!this.read(inScope(rest), keyword === "include" ? scope : inner, [...open, path])) return false;
      } else for (const [variable, value] of bindingsIn(head)) scope.variables.set(variable, inScope(value));
    }
    return true;
  }

  private addBuild(head: string, body: string, scope: ManifestScope): void {
    const [, targets, ruleName, prerequisites] = BUILD.exec(head) ?? [];
    const rule = scope.rules.get(ruleName);
    if (!rule || !/\.(o|obj|gch|pch)\b|\$/.test(targets)) return;
    // A variable of the file may get another value further down, so those of this statement are expanded now.
    const own: Variables = new Map();
    const known = (name: string): string | undefined => own.get(name) ?? scope.variables.get(name);
    for (const [name, value] of bindingsIn(body)) own.set(name, expand(value, known));
    const [outputs, inputs] = [targets, prerequisites].map((list) =>
      explicitPaths(list).map((path) => expand(path, known)),
    );
    if (!OBJECT.test(outputs[0] ?? "") || inputs.length === 0) return;
    const words = (): string[] | undefined => {
      own.set("in", inputs.map(quote).join(" ")).set("out", outputs.map(quote).join(" "));
      const line = commandLine(rule, own, scope);
      return line.includes(TOO_LONG) ? undefined : wordsOf(line);
    };
    const { build: folder, move } = this;
    const [object, source] = [outputs[0], inputs[0]].map((path) => recordedPath(path, folder, move));
    this.commands.set(object, { object, source, folder, words, move });
  }
}

/** Ninja deletes a response file after use, so its content is put in the place of its name. */
function commandLine(rule: Variables, own: Variables, scope: ManifestScope): string {
  const valueOf = (name: string, open: readonly string[] = []): string | undefined => {
    const value = open.includes(name) ? undefined : rule.get(name);
    const byRule = (): string | undefined =>
      value && expand(value, (inner) => valueOf(inner, [...open, name]));
    return own.get(name) ?? byRule() ?? scope.variables.get(name);
  };
  const [command = "", file, content = ""] = ["command", "rspfile", "rspfile_content"].map((name) =>
    valueOf(name),
  );
  return file ? command.replace(`@${file}`, () => content) : command;
}

function bindingsIn(text: string): Variables {
  return new Map([...text.matchAll(BINDING)].map(([, name, value]) => [name, value]));
}

/** The paths before the first `|`, after which come those that the command does not name. */
function explicitPaths(list: string): string[] {
  const paths: string[] = list.match(PATH) ?? [];
  return paths.includes("|") ? paths.slice(0, paths.indexOf("|")) : paths;
}

function expand(text: string, valueOf: (name: string) => string | undefined): string {
  if (!text.includes("$")) return text;
  let length = 0;
  const expanded = text.replace(REFERENCE, (_, escaped?: string, braced?: string, bare?: string) => {
    const value = length > MAX_EXPANSION ? "" : (escaped ?? valueOf((braced ?? bare)!) ?? "");
    length += value.length;
    return value;
  });
  return length > MAX_EXPANSION ? TOO_LONG : expanded;
}

export const NINJA_LOG = ".ninja_deps";
const LOG_SIGNATURE = "# ninjadeps\n";
/** The bytes of the time in a record of dependencies, by the log's version. */
const TIME_BYTES: Record<number, number | undefined> = { 3: 4, 4: 8 };

/** Gives the files that an object was last made from, as Ninja's log in a build folder has them. */
export function readNinjaLog(build: string, move?: Move): (object: string) => string[] | undefined {
  const path = join(build, NINJA_LOG);
  const log = isFile(path) ? readBytes(path) : Buffer.alloc(0);
  const start = LOG_SIGNATURE.length + 4;
  const isLog = log.length >= start && log.toString("latin1", 0, LOG_SIGNATURE.length) === LOG_SIGNATURE;
  const timeBytes = isLog ? TIME_BYTES[log.readInt32LE(LOG_SIGNATURE.length)] : undefined;
  // A record is either a path, which takes the next number, or the numbers of an output and its inputs.
  const paths: string[] = [];
  const inputs = new Map<string, Buffer>();
  for (let at = start; timeBytes && at + 4 <= log.length;) {
    const head = log.readInt32LE(at);
    const size = head & 0x7fffffff;
    const record = log.subarray(at + 4, (at += 4 + size));
    // A build that was killed leaves its last record unfinished.
    if (record.length < size || size < 4 || size % 4 !== 0) break;
    if (head < 0) inputs.set(paths[record.readInt32LE(0)], record.subarray(4 + timeBytes));
    else paths.push(recordedPath(decodeName(record.subarray(0, -4)).replace(/\0+$/, ""), build, move));
  }
  return (object) => {
    const numbers = inputs.get(resolve(object));
    const files =
      numbers && Array.from({ length: numbers.length / 4 }, (_, i) => paths[numbers.readInt32LE(4 * i)]);
    return files?.length && files.every(Boolean) ? files : undefined;
  };
}
