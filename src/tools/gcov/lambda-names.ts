/**
 * C++ names with lambdas, as gcov 9 and 10 demangle them.
 *
 * A mangled name refers back to its earlier parts by number. Those gcovs number each lambda twice, so later
 * references land one part too early. A newer demangler does the same once each lambda has a dummy member,
 * which is then cut from its answer.
 */
import { type Demangle, demangler } from "../../io/demangle.js";

/** Shows whether this machine's demangler is a newer one. */
const PROBE = { name: "_Z1fIZ1gvEUlvE_EvS0_", newer: "void f<g()::{lambda()#1}>(g()::{lambda()#1})" };

/** `operator->*`, which no lambda has. Unlike a plain name, it does not become the name of a constructor. */
const DUMMY = "pm";

/** One token of a mangled name. Only a number that stands alone is the length of an identifier. */
const TOKEN =
  /[ST][0-9A-Z]*_|[CDS]\w|L[a-z]n?[0-9a-f]*|A\d*_|T[hv](?:n?\d+_)+|fp\d*_|Ut\d*_|Ul|_\d?|\d+|[^]/y;
/** The tokens that an `E` closes, among those that can be in a lambda's parameter types. */
const OPENER = /^(?:[FIJLNXZ]|L[a-z].*|D[tT]|Ul)$/;

export async function oldDemangler(names: string[]): Promise<Demangle> {
  const altered = new Map(
    names.filter((name) => /^_Z.*Ul/.test(name)).map((name) => [name, withDummies(name)]),
  );
  if (altered.size === 0) return demangler(names);
  const demangle = await demangler([...names, ...altered.values(), PROBE.name]);
  if (demangle(PROBE.name) !== PROBE.newer) return demangle;
  return (name) => {
    const dummied = altered.get(name);
    if (dummied === undefined || demangle(dummied) === dummied) return demangle(name);
    return demangle(dummied).replaceAll("}::operator->*", "}");
  };
}

function withDummies(name: string): string {
  /** The constructs that are open, and for a lambda whether it stands outside a nested name. */
  const open: ("lone lambda" | "lambda" | "other")[] = [];
  let result = "_Z";
  for (let at = 2; at < name.length;) {
    TOKEN.lastIndex = at;
    let [token] = TOKEN.exec(name)!;
    if (/^\d/.test(token)) token = name.slice(at, at + token.length + Number(token));
    const closed = token === "E" ? open.pop() : undefined;
    if (closed?.endsWith("lambda")) token += /^\d*_/.exec(name.slice(at + 1))?.[0] ?? "";
    at += token.length;

    if (token === "Ul") open.push(/E(d\d*_)?$/.test(result) ? "lone lambda" : "lambda");
    else if (OPENER.test(token)) open.push("other");
    // Only a nested name, from N to E, can hold a member.
    if (token === "Ul" && open.at(-1) === "lone lambda") result += "N";
    result += token + (closed === "lone lambda" ? `${DUMMY}E` : closed === "lambda" ? DUMMY : "");
  }
  return result;
}
