import { append, countWhile, withHighest } from "../../base/lists.js";
import type { SourceStore, SourceText } from "../store.js";
import * as code from "../vocabulary.js";
import { type Definition, findDirectives, type MacroText, readMacro } from "./directives.js";
import { isStructure, TestCount } from "./test-count.js";

export interface Macro extends MacroText {
  /** How many tests its body is likely to compile to, with those of the macros that it calls. */
  tests: number;
  /** False when that depends on which of several definitions was compiled. */
  isSure: boolean;
  /** Whether it must be expanded to see the decisions or the statements of the code that calls it. */
  matters: boolean;
}

/** The project's own files. Macros from any other are not known, and neither are their branches. */
export interface OwnFiles {
  /** Those that hold code. */
  withCode: Iterable<string>;
  /** For the file at `path`, what an `#include` of a name may mean. */
  includedBy(path: string): (name: string) => readonly string[];
}

/** Macros that call one another deeper than this are taken to hold a decision. */
const DEEPEST_CALL = 200;

/**
 * The macros of a project. The notes say neither which headers an object included nor which arm of an `#if` it
 * took, so a name may have several definitions. Of those that a source may see, the one with the most tests stands:
 * a test that was not compiled is noticed later, while one that is not expected would pass for the compiler's.
 */
export class MacroTable {
  /** By the code of a name. Within a source they are in the order of the text. */
  private readonly definitions: (Definition[] | undefined)[] = [];
  /** Those that follow an `#undef`, and so may take the place of a macro of the file that includes them. */
  private readonly replacements = new Map<number, Definition[]>();
  private readonly included = new Set<string>();
  private readonly macros = new Map<Definition, Macro>();
  /** By the code of a name: what it means in the sources that do not define it, apart for included ones. */
  private readonly outside = [new Map<number, Macro | undefined>(), new Map<number, Macro | undefined>()];
  /** By source and then by the code of a name. */
  private readonly inside = new Map<SourceText, Map<number, Definition[]>>();
  private depth = 0;

  constructor(
    private readonly store: SourceStore,
    files: OwnFiles,
  ) {
    // The set grows while it is walked. It starts sorted, so that the order of the objects does not show.
    const paths = new Set([...files.withCode].sort());
    for (const path of paths) {
      const source = store.get(path);
      if (!source) continue;
      const own = new Map<number, Definition[]>();
      this.inside.set(source, own);
      const included = files.includedBy(path);
      findDirectives(source, store.vocabulary, {
        onDefinition: (name, definition) => {
          if (!definition.undefines && own.get(name)?.at(-1)?.undefines)
            append(this.replacements, name, definition);
          append(own, name, definition);
          if (!definition.undefines) (this.definitions[name] ??= []).push(definition);
        },
        onInclude: (name) => {
          for (const file of included(name)) {
            paths.add(file);
            this.included.add(file);
          }
        },
      });
    }
  }

  /** What a word means at a position of a source; undefined if it is no macro of the project's. */
  find(name: number, source: SourceText, offset: number): Macro | undefined {
    const everywhere = this.definitions[name];
    if (!everywhere) return undefined;
    const own = this.inside.get(source)?.get(name);
    const visible = own ? definedAt(own, offset) : [];
    if (visible.length > 0) {
      for (const other of this.replacements.get(name)?.slice(0, MOST_ALTERNATIVES) ?? [])
        if (other.source !== source && this.included.has(other.source.path)) visible.push(other);
      return this.withMostTests(visible, source, offset);
    }
    // A header may use the macros of the file that includes it.
    const isIncluded = this.included.has(source.path);
    const known = this.outside[Number(isIncluded)];
    if (!own && known.has(name)) return known.get(name);
    const others = everywhere.filter((definition) => definition.source !== source);
    const inHeaders = others.filter((definition) => this.included.has(definition.source.path));
    const macro = this.withMostTests(
      inHeaders.length > 0 || !isIncluded ? inHeaders : others,
      source,
      offset,
    );
    if (!own) known.set(name, macro);
    return macro;
  }

  private withMostTests(
    definitions: readonly Definition[],
    source: SourceText,
    offset: number,
  ): Macro | undefined {
    const macros = definitions.map(
      (definition) => this.macros.get(definition) ?? this.read(definition, source, offset),
    );
    const [best] = withHighest(macros, ({ tests, matters }) => 2 * tests + Number(matters));
    return macros.every(({ tests }) => tests === best.tests) ? best : { ...best, isSure: false };
  }

  /** The words of its body are looked up from the place where the macro is first used. */
  private read(definition: Definition, source: SourceText, offset: number): Macro {
    const { parameters, isVariadic, body } = readMacro(definition, this.store.vocabulary);
    const macro: Macro = {
      parameters,
      isVariadic,
      body,
      tests: 0,
      isSure: true,
      matters: this.depth >= DEEPEST_CALL,
    };
    this.macros.set(definition, macro);
    if (macro.matters) return macro;
    const tests = new TestCount();
    const isParameter = new Set(parameters);
    this.depth++;
    for (const token of body) {
      tests.add(token);
      const called = isParameter.has(token) ? undefined : this.find(token, source, offset);
      tests.count += called?.tests ?? 0;
      macro.isSure &&= called?.isSure !== false;
      // Pasting may make the name of any other macro.
      macro.matters ||= isStructure(token) || token === code.PASTE || called?.matters === true;
    }
    this.depth--;
    macro.tests = tests.count;
    return macro;
  }
}

/** No real source has more arms of an `#if` that define one name. */
const MOST_ALTERNATIVES = 32;

/** The definitions before a position that no `#undef` has ended. */
function definedAt(definitions: readonly Definition[], offset: number): Definition[] {
  const end = countWhile(definitions.length, (i) => definitions[i].offset <= offset);
  let start = end;
  while (start > 0 && end - start < MOST_ALTERNATIVES && !definitions[start - 1].undefines) start--;
  return definitions.slice(start, end);
}
