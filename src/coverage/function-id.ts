import { isOperatorAt, skipGroup, skipToken } from "../source/names/mangled.js";

/**
 * What the instances of one C++ function share: the same text for each instance of a template and each
 * variant of a constructor or destructor, and a different one for any other function.
 *
 * The place alone will not do, since a macro puts all that it defines at one line and column. So the
 * mangled name is read just far enough to drop its template arguments.
 */
export function functionId(name: string, line: number, column: number): string {
  // "_ZT" and "_ZG" are thunks and guards.
  if (!name.startsWith("_Z") || name[2] === "T" || name[2] === "G") return name;
  // A function local to another: Z, that function, E, then its own name.
  let at = name[2] === "Z" ? skipGroup(name, 2) : 2;
  let isTemplate = name.lastIndexOf("I", at - 1) > 0;
  const nested = name[at] === "N";
  // The label is the name less the parts that differ between instances. So far it covers `name` up to `keptFrom`.
  let label = "";
  let keptFrom = at;
  let variantAt = -1;
  for (let named = false; at < name.length;) {
    const first = name[at];
    const second = name[at + 1];
    if (first === "I") isTemplate = true;
    else if (first !== "B" && (nested ? first === "E" : named)) break;
    if (first === "c" && second === "v") {
      // The type of a conversion operator varies with the instance.
      isTemplate ||= name.includes("I", at);
      at += 2;
      break;
    }
    // This part of the name runs to `end`. If it has a gap, the label leaves out the text from `gapStart` to `gapEnd`.
    let end: number;
    let gapEnd = 0;
    let gapStart = at;
    if (first === "I") gapEnd = end = skipGroup(name, at);
    else if (first === "B") gapEnd = end = skipToken(name, at + 1);
    else if (first === "U" && second === "l") {
      // Of a lambda, its number is kept and its parameters are not.
      end = skipGroup(name, at);
      gapStart = at + 2;
      gapEnd = Math.max(gapStart, name.lastIndexOf("E", end - 1));
    } else if (first === "C" || (first === "D" && second <= "9")) {
      gapEnd = end = at + (second === "I" ? 3 : 2);
      gapStart = variantAt = end - 1;
    } else end = isOperatorAt(name, at) ? at + 2 : skipToken(name, at);
    if (gapEnd > 0) {
      label += name.slice(keptFrom, gapStart);
      keptFrom = gapEnd;
    }
    named ||= first !== "L" && first !== "S";
    at = end;
  }
  if (isTemplate) return `${label}${name.slice(keptFrom, at)}@${line}:${column}`;
  return variantAt < 0 ? name : `${name.slice(0, variantAt)}1${name.slice(variantAt + 1)}`;
}
