// What the reader of C and C++ takes on. Past a limit its answer is "unknown", so branches stay counted, with no name.
// Each is far above what real code needs, and together they keep time and memory in step with the size of the source.

/** Headers within headers, as in GCC; macros within macros; `#if` within `#if`; and brackets in an `#if`. */
export const MAX_NESTING = 200;
/** The directives of the headers that one unit includes. A header without a guard counts each time. */
export const MAX_DIRECTIVES = 500_000;
/** The definitions of one name among which the right one is looked for. */
export const MAX_DEFINITIONS = 64;

/** The tokens of one function, and likewise those that the expansion of its macros makes on its way. */
export const MAX_TOKENS = 1_000_000;
/** Below that, an expansion may make so many tokens for each one that is written. */
export const TOKENS_PER_WRITTEN_TOKEN = 2000;
