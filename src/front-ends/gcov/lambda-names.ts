/**
 * C++ names with lambdas, as gcov 9 and 10 demangle them.
 *
 * A mangled name refers back to its earlier parts by number. Those gcovs number each lambda twice, so later
 * references land one part too early. A newer demangler does the same once each lambda has a dummy member,
 * which is then cut from its answer.
 */
import { type Demangle, demangler } from "../../io/demangle.js";
import { findLambdas } from "../../source/names/mangled.js";

/** Shows whether this machine's demangler is a newer one. */
const PROBE = { name: "_Z1fIZ1gvEUlvE_EvS0_", newer: "void f<g()::{lambda()#1}>(g()::{lambda()#1})" };

/** `operator->*`, which no lambda has. Unlike a plain name, it does not become the name of a constructor. */
const DUMMY = "pm";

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
  /** For each lambda that is open, whether it stands alone. Only a nested name, from N to E, can hold a member. */
  const alone: boolean[] = [];
  let result = "";
  let copied = 0;
  findLambdas(name, (at, edge) => {
    result += name.slice(copied, at);
    copied = at;
    if (edge === "start") {
      alone.push(/E(d\d*_)?$/.test(result));
      if (alone.at(-1)) result += "N";
    } else result += alone.pop() ? `${DUMMY}E` : DUMMY;
  });
  return result + name.slice(copied);
}
