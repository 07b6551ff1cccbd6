/**
 * What the instances of one C++ function share: the same text for each instance of a template and each
 * variant of a constructor or destructor, and a different one for any other function.
 *
 * The place alone will not do, since a macro puts all that it defines at one line and column. So the
 * mangled name (Itanium ABI) is read just far enough to drop its template arguments.
 */
export function functionId(name: string, line: number, column: number): string {
  if (!/^_Z[^TG]/.test(name)) return name;
  let at = 2;
  let isTemplate = false;
  // A function local to another: Z, that function, E, then its own name.
  if (name[at] === "Z") {
    at = skipGroup(name, at);
    isTemplate = name.lastIndexOf("I", at) > 0;
  }
  const nested = name[at] === "N";
  let label = "";
  let variantAt = -1;
  for (let named = false; at < name.length;) {
    const first = name[at];
    if (first === "I") isTemplate = true;
    else if (first !== "B" && (nested ? first === "E" : named)) break;
    // The type of a conversion operator varies with the instance.
    if (name.startsWith("cv", at))
      return isTemplate || name.includes("I", at) ? `${label}cv@${line}:${column}` : name;
    const end = endOfPart(name, at);
    if (/^(CI?|D)\d$/.test(name.slice(at, end))) {
      variantAt = end - 1;
      label += first;
    } else if (name.startsWith("Ul", at)) label += `Ul${name.slice(name.lastIndexOf("E", end - 1), end)}`;
    else if (first !== "I" && first !== "B") label += name.slice(at, end);
    named ||= first !== "L" && first !== "S";
    at = end;
  }
  if (isTemplate) return `${label}@${line}:${column}`;
  return variantAt < 0 ? name : `${name.slice(0, variantAt)}1${name.slice(variantAt + 1)}`;
}

/** The end of one part of a qualified name. */
function endOfPart(name: string, at: number): number {
  const first = name[at];
  if (first === "I" || name.startsWith("Ul", at)) return skipGroup(name, at);
  if (first === "B") return skipToken(name, at + 1);
  if (first === "C") return at + (name[at + 1] === "I" ? 3 : 2);
  // An operator is two letters; "r" before a capital or a digit is the restrict qualifier.
  return isLower(first) && /[a-zA-Z]/.test(name[at + 1]) && !/^r[VK]/.test(name.slice(at, at + 2))
    ? at + 2
    : skipToken(name, at);
}

/** Passes over a group that `E` closes, with all nested in it. */
function skipGroup(name: string, start: number): number {
  const open: string[] = [];
  let at = start;
  do {
    const first = name[at];
    const within = open[open.length - 1];
    if (first === "E") {
      const closed = open.pop();
      at++;
      if (closed === "U") at = after(name, "_", at);
      // The type of a literal has just ended; its value is no length.
      else if (open[open.length - 1] === "L" && name[at] !== "I") at = after(name, "E", at) - 1;
    } else if ("IJNFZX".includes(first)) open.push(name[at++]);
    else if (first === "L" && name[at + 1] === "_") {
      open.push("Z");
      at += 3;
    } else if (first === "L" && within !== "N" && within !== "Z") open.push(name[at++]);
    else if (first === "U" && name[at + 1] === "l") {
      open.push("U");
      at += 2;
    } else if (opensExpression(name, at, within)) {
      open.push("X");
      at += 2;
    } else if (within === "X" && isLower(first))
      at = /^f[pL]/.test(name.slice(at, at + 2)) ? after(name, "_", at) : at + 2;
    else {
      const isPrefix = name.startsWith("St", at) || first === "P" || first === "K";
      at = skipToken(name, at);
      if (within === "L" && !isPrefix && name[at] !== "I") at = after(name, "E", at) - 1;
    }
  } while (open.length > 0 && at < name.length);
  return at;
}

function opensExpression(name: string, at: number, within: string): boolean {
  if (name[at] === "D") return "tTO".includes(name[at + 1]);
  return within === "X" && ["cl", "il", "tl", "sP"].includes(name.slice(at, at + 2));
}

/** Passes over an identifier with its length, or a code with its number. */
function skipToken(name: string, at: number): number {
  const first = name[at];
  const second = name[at + 1];
  if (isDigit(first)) {
    let length = 0;
    while (isDigit(name[at])) length = 10 * length + Number(name[at++]);
    return at + length;
  }
  if (first === "S" || first === "T") return isLower(second) ? at + 2 : after(name, "_", at);
  if (first === "A") return isDigit(second) ? after(name, "_", at) : at + 1;
  if ((first === "U" && second === "t") || (first === "D" && second === "v")) return after(name, "_", at);
  // After a local name, "_" and a digit tell it from others of the same name.
  if (first === "C" || first === "_") return at + (isDigit(second) ? 2 : 1);
  return first === "D" ? at + 2 : at + 1;
}

function after(name: string, character: string, from: number): number {
  return name.indexOf(character, from) + 1 || name.length + 1;
}

function isDigit(character: string): boolean {
  return character >= "0" && character <= "9";
}

function isLower(character: string): boolean {
  return character >= "a" && character <= "z";
}
