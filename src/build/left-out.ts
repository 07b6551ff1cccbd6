import { append } from "../base/lists.js";
import { counted } from "../base/words.js";
import { isWithin } from "../io/paths.js";
import type { Filter } from "./filter.js";
import { isSystemSource } from "./recorded.js";

/**
 * Messages that tell the user what was left out when tsgcov chose the root: dependencies, and sources outside the root.
 * `leftOut` is `Project.leftOut`, unless a flag has turned it off. `remedy` names the flags that bring dependencies
 * back.
 */
export function describeLeftOut(
  sources: readonly string[],
  root: string,
  leftOut: Filter | undefined,
  remedy: string,
): string[] {
  const byReason = new Map<string, string[]>();
  const outside: string[] = [];
  for (const path of new Set(sources)) {
    const reason = isWithin(path, root) && leftOut?.(path);
    if (reason) append(byReason, reason, path);
    else if (!isWithin(path, root) && !isSystemSource(path)) outside.push(path);
  }
  const lines = [...byReason].map(
    ([reason, paths]) => `left out ${counted(paths.length, "source")} ${reason}; ${remedy} brings that back`,
  );
  if (outside.length > 0)
    lines.push(
      `left out ${counted(outside.length, "source")} outside the root, such as ${outside.sort()[0]}; a wider --root brings that back`,
    );
  return lines.sort();
}
