// The structs, unions and classes that a unit defines, and that another unit could define too.
import { filesOf } from "./files.js";
import type { EntryAttributes, UnitReader } from "./units.js";

const TAG_MEMBER = 0x0d;
const TAG_TYPEDEF = 0x16;
const TAG_NAMESPACE = 0x39;
/** Class, structure and union. */
const RECORD_TAGS = new Set([0x02, 0x13, 0x17]);
/** Each nested scope lengthens all names within it. Past this length, which no program reaches, they are left out. */
const MAX_NAME_LENGTH = 2 ** 20;

/** The name of a template's instance for a type that is private to its unit, as GCC and clang write it. */
const PRIVATE_ARGUMENT = /\(anonymous |\{anonymous\}|[<(]lambda|[<(]unnamed|\)(?: const)?::/;

export interface DefinedType {
  /** With its namespaces and classes. One with no name of its own has that of its `typedef`. */
  name: string;
  size: number;
  file: string;
  line: number;
  /** The name of its first field. */
  firstMember: string | undefined;
}

interface TypeScope {
  /** What the names within it start with. Undefined where they have no meaning in another unit. */
  prefix: string | undefined;
  type?: DefinedType;
}

/** Reads the rest of a unit. Types within a function or an unnamed namespace are left out. Throws a `FormatError`. */
export function typesOf(unit: UnitReader, compiledIn: string): DefinedType[] {
  const files = filesOf(unit, compiledIn);
  // The keys of these three maps are offsets: where the entry of a type starts. `aliases` has its first `typedef`.
  const defined = new Map<number, DefinedType>();
  const declared = new Map<number | undefined, EntryAttributes>();
  const aliases = new Map<number | undefined, string>();
  const scopes: TypeScope[] = [{ prefix: "" }];
  while (!unit.isAtEnd && scopes.length > 0) {
    const entry = unit.next();
    const scope = scopes.at(-1)!;
    if (!entry) scopes.pop();
    else if (entry.tag === TAG_MEMBER && scope.type && !scope.type.firstMember && !entry.hasChildren)
      scope.type.firstMember = unit.read(entry).name;
    else if (scope.prefix === undefined || !(entry.tag === TAG_TYPEDEF || isScope(entry.tag)))
      unit.skipTree(entry);
    else {
      const own = unit.read(entry);
      // GCC declares a type in its namespace, and may define it outside.
      const declaration = declared.get(own.specification);
      const name = own.specification === undefined ? own.name && scope.prefix + own.name : declaration?.name;
      const inner: TypeScope = { prefix: name && name.length < MAX_NAME_LENGTH ? `${name}::` : undefined };
      if (entry.tag === TAG_TYPEDEF) aliases.set(own.type, aliases.get(own.type) ?? name ?? "");
      else if (own.isDeclaration) declared.set(unit.entryStart, { ...own, name });
      else if (own.byteSize !== undefined) {
        const { file = -1, line = 0 } = { ...declaration, ...own };
        inner.type = {
          name: name ?? "",
          size: own.byteSize,
          file: files[file] ?? "",
          line,
          firstMember: undefined,
        };
        defined.set(unit.entryStart, inner.type);
      }
      if (entry.hasChildren) scopes.push(inner);
    }
  }
  for (const [start, type] of defined) type.name ||= aliases.get(start) ?? "";
  return [...defined.values()].filter(({ name }) => name !== "" && !PRIVATE_ARGUMENT.test(name));
}

function isScope(tag: number): boolean {
  return tag === TAG_NAMESPACE || RECORD_TAGS.has(tag);
}
