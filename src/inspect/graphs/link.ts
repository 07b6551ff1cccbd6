import { append, withHighest } from "../../base/lists.js";
import type { CallInfo, CallSite } from "./call-info.js";
import type { BuiltFunction } from "./functions.js";

/** A call, with the functions of the build that it may reach. None for a library's, or through a pointer. */
export interface LinkedCall extends CallSite {
  targets: BuiltFunction[];
}

/** Gives each function's calls. `infos` is by notes file, for the objects that have a `.ci` file. */
export function linker(
  functions: readonly BuiltFunction[],
  infos: ReadonlyMap<string, CallInfo>,
): (caller: BuiltFunction) => LinkedCall[] {
  const bySymbol = new Map<string, BuiltFunction[]>();
  for (const fn of functions) append(bySymbol, fn.symbol, fn);
  const exportedAliases = new Map(
    [...infos.values()].flatMap(({ aliases, exported }) =>
      [...aliases].filter(([name]) => exported.has(name)),
    ),
  );

  /** As a linker would: the object's own function, else one that another object exports. */
  const resolve = (name: string, object: string): BuiltFunction[] => {
    const symbol = infos.get(object)!.aliases.get(name) ?? exportedAliases.get(name) ?? name;
    const named =
      spellings(symbol)
        .map((spelling) => bySymbol.get(spelling))
        .find(Boolean) ?? [];
    const own = named.filter(({ objects }) => objects.includes(object));
    if (own.length > 0) return own;
    // A mangled name tells internal linkage by itself. In C only the .ci file does, if there is one.
    const visible = named.filter(
      (fn) =>
        symbol.startsWith("_Z") ||
        fn.objects.some((other) => infos.get(other)?.exported.has(fn.symbol) ?? true),
    );
    return nearest(visible, object);
  };

  return (caller) => {
    // Of the copies of an inline function, an optimised object may have kept none.
    const object = caller.objects.find((notes) => infos.get(notes)?.calls.has(caller.symbol));
    if (object === undefined) return [];
    const calls = infos.get(object)!.calls.get(caller.symbol)!;
    return calls.map((call) => ({ ...call, targets: resolve(call.callee, object) }));
  };
}

/**
 * The names under which the notes may hold a symbol. Clones such as `f.constprop.0` are made after the notes
 * are written, and the constructor `C1` and destructor `D1` are mostly aliases of `C2` and `D2`.
 */
function spellings(symbol: string): string[] {
  const names = [symbol];
  for (let end = symbol.lastIndexOf("."); end > 0; end = symbol.lastIndexOf(".", end - 1))
    names.push(symbol.slice(0, end));
  const plain = names[names.length - 1];
  if (!plain.startsWith("_Z")) return names;
  for (const { index } of plain.matchAll(/(?<=C|CI|D)1/g))
    names.push(`${plain.slice(0, index)}2${plain.slice(index + 1)}`);
  return names;
}

/** One tree can hold several programs that define a name. The likeliest is built closest to the caller. */
function nearest(functions: BuiltFunction[], object: string): BuiltFunction[] {
  if (functions.length < 2) return functions;
  const folders = object.split("/").slice(0, -1);
  const shared = (other: string): number => other.split("/").findIndex((part, i) => part !== folders[i]);
  return withHighest(functions, ({ objects }) => Math.max(...objects.map(shared)));
}
