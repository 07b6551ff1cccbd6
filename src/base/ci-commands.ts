// CI runners search a job's log for commands, which set variables, upload files or fake results. A file's name or a
// quoted condition must not be able to give one.

/** Those of Azure Pipelines, TeamCity, Octopus and MyGet, and GitHub's older form. They count anywhere in a line. */
const INLINE_COMMAND = /##(?:vso|teamcity|octopus|myget)?(?=\[)/gi;

/** Each match ends where a space breaks a command. Those of GitLab, Jenkins and Travis need control characters. */
const COMMAND_GAPS = new RegExp(
  [
    INLINE_COMMAND.source,
    // GitHub, Gitea and Forgejo, at the start of a line. The runner trims any white space, which is here as its bytes.
    String.raw`[\r\n][ \t\v\f\x80-\xff]*:(?=:[\w-]+(?:::| [^\n]*::))`,
    // Buildkite's headings, which fold the log.
    String.raw`\n(?=(?:---|\+\+\+|~~~|\^\^\^) )`,
  ].join("|"),
  "gi",
);

/** So much of a piece is searched again with the next, as a command may lie across the two. */
const OVERLAP = 1024;

/** The same bytes, with a space in each command. */
export function* withoutCiCommands(pieces: Iterable<Uint8Array>): Generator<Uint8Array> {
  // The text starts a line. This line feed stands for that, and is not given back.
  let held = "\n";
  let from = 1;
  try {
    for (const { buffer, byteOffset, length } of pieces) {
      held = (held + Buffer.from(buffer, byteOffset, length).toString("latin1")).replace(COMMAND_GAPS, "$& ");
      if (held.length <= 2 * OVERLAP) continue;
      yield Buffer.from(held.slice(from, -OVERLAP), "latin1");
      [held, from] = [held.slice(-OVERLAP), 0];
    }
  } finally {
    // If the pieces throw, all that came before is still given.
    yield Buffer.from(held.slice(from), "latin1");
  }
}

/**
 * For a user's text inside a command that tsgcov gives on purpose. It starts no line, so only inline commands matter.
 */
export function withoutInlineCommands(text: string): string {
  return text.replace(INLINE_COMMAND, "$& ");
}
