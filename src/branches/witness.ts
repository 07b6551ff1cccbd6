// Nothing leaves the figures without a witness: something that was found, and that shows that the project did not write
// the code. Failing to find a decision at a place is never a witness.

export type Witness =
  /** The graph shows that only an exception comes that way. */
  | { kind: "exception" }
  /** Something written at that place, to which the compiler adds code. `what` is a noun, such as "a local `static`". */
  | { kind: "construct"; what: string }
  /** The object calls a sanitizer, and the test has the shape of its checks. */
  | { kind: "sanitizer" }
  /** An assertion of a known library, by its exact name. */
  | { kind: "assertion"; name: string }
  /** A library's macro that was expanded, and whose arms hold none of the caller's code. */
  | { kind: "library-macro"; name: string }
  /** The notes end the block in a library's source. */
  | { kind: "inlined" }
  /** A function that a tool wrote, known by its name or its file. `by` is as "gfortran for a type". */
  | { kind: "generated"; by: string }
  /** The user's marker or pattern: on the branch's target, or on all the lines that it leads to. */
  | { kind: "marker"; on: "target" | "lines" };

export const EXCEPTION: Witness = { kind: "exception" };
export const MADE_BY_COMPILER: Witness = { kind: "generated", by: "the compiler" };

export function construct(what: string): Witness {
  return { kind: "construct", what };
}

/** Why the code is left out, as `--explain` says it. */
export function reasonOf(witness: Witness): string {
  switch (witness.kind) {
    case "exception":
      return "added by the compiler for exceptions";
    case "construct":
      return `added by the compiler for ${witness.what}`;
    case "sanitizer":
      return "a sanitizer's check";
    case "assertion":
      return `the assertion \`${witness.name}\``;
    case "library-macro":
      return `within the library's macro \`${witness.name}\``;
    case "inlined":
      return "inlined from a library";
    case "generated":
      return `made by ${witness.by}`;
    case "marker":
      return witness.on === "target" ? "excluded by a marker" : "leads only into excluded lines";
  }
}
