import type { Part } from "./parts.js";

/** How two versions of a C or C++ source differ. Functions are known by their `key`. */
export interface SourceEdit {
  /** Whether anything changed but the bodies of functions and macros. Then the lists say nothing. */
  outside: boolean;
  functions: string[];
  /** The macros whose bodies changed, and the private functions that came or went. */
  names: string[];
  /** The parts of the earlier version that are the same but for their line numbers. */
  moved: Part[];
}

export function compareParts(path: string, before: readonly Part[], after: readonly Part[]): SourceEdit {
  const edit: SourceEdit = { outside: false, functions: [], names: [], moved: [] };
  const inBoth = (parts: readonly Part[], others: readonly Part[]): Part[] => {
    const keys = new Set(others.map(({ key }) => key));
    return parts.filter((part) => {
      if (keys.has(part.key) || !isReachedOnlyByName(path, part)) return true;
      edit.functions.push(part.key);
      edit.names.push(part.name);
      return false;
    });
  };
  const [old, now] = [inBoth(before, after), inBoth(after, before)];
  edit.outside = old.length !== now.length || old.some((part, i) => part.key !== now[i].key);
  if (edit.outside) return edit;
  old.forEach((part, i) => {
    if (part.body !== now[i].body) {
      if (part.kind === "macro") edit.names.push(part.name);
      else edit.functions.push(part.key);
    } else if (part.kind !== "macro" && part.layout !== now[i].layout) edit.moved.push(part);
  });
  return edit;
}

/** A static function in C. In C++ it could win an overload, and an attribute or a macro could register it. */
function isReachedOnlyByName(path: string, { kind, head }: Part): boolean {
  return (
    kind === "function" &&
    path.endsWith(".c") &&
    /^static [\w\s*]+\([^()]*\)$/.test(head) &&
    !/\b(__|[A-Z_]{3,}\b).*\(/.test(head)
  );
}
