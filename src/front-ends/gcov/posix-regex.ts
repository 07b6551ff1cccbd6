/** POSIX extended regular expressions, which `--include` and `--exclude` take, as JavaScript ones. */
import { POSIX_CLASSES } from "../common/regex.js";

/** GNU's escapes that JavaScript spells differently. */
const ANCHORS: Partial<Record<string, string>> = {
  "<": "\\b(?=\\w)",
  ">": "\\b(?<=\\w)",
  "`": "^",
  "'": "$",
};

/** An escape, a whole bracket expression (where a leading `]` is a member), or a parenthesis. */
const TOKEN = /\\(.)|\[(\^?)(\]?(?:\[:\w+:\]|[^\]])*)\]|[()]/gs;

/** Undefined if the pattern is malformed. */
export function compilePosixRegex(pattern: string): RegExp | undefined {
  let depth = 0;
  function translate(token: string, escaped?: string, negation?: string, members?: string): string {
    if (escaped !== undefined) {
      // Before any other letter a backslash means nothing, so `\d` is a `d`.
      return ANCHORS[escaped] ?? (/[A-Za-z]/.test(escaped) && !"wWbB".includes(escaped) ? escaped : token);
    }
    if (members !== undefined) return `[${negation}${translateMembers(members)}]`;
    if (token === ")" && depth === 0) return "\\)";
    depth += token === "(" ? 1 : -1;
    return token;
  }
  try {
    return new RegExp(pattern.replace(TOKEN, translate), "s");
  } catch {
    return undefined;
  }
}

function translateMembers(members: string): string {
  if (members === "") throw new SyntaxError("unmatched [");
  return members.replace(/\[:(\w+):\]|[\\\]]/g, (token, name?: string) => {
    const range = name === undefined ? `\\${token}` : POSIX_CLASSES[name];
    if (range === undefined) throw new SyntaxError(`unknown class ${token}`);
    return range;
  });
}
