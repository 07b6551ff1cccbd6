// Sources that say what their report must hold. A line with branches ends in `//= ` and their description, such as
// `n < 0: true 1, false 2; case 1: case 3`, and a line that never ran ends in `//= missed`.

/** By line, what the comments of a source ask for. */
export function annotationsOf(text: string): Record<number, string> {
  const found = text.split("\n").map((line, i) => [i + 1, /\/\/= (.*)$/.exec(line)?.[1]]);
  return Object.fromEntries(found.filter(([, annotation]) => annotation));
}

const ORDER = ["true", "false", "case", "default", "macro", "catch"];

/** The same for a file of a report, with the counts of one of `runs` equal runs. */
export function describeFile(file, text: string, runs = 1): Record<number, string> {
  const lines = text.split("\n");
  const byLine = new Map();
  for (const { line, counts, outcomes } of file.branches) {
    counts.forEach((count, i) => {
      const outcome = outcomes[i] ?? { kind: "", line, column: Infinity };
      const end = outcome.endLine === outcome.line ? outcome.endColumn - 1 : undefined;
      const subject = outcomes[i] ? lines[outcome.line - 1].slice(outcome.column - 1, end) : "unnamed";
      byLine.set(outcome.line, [
        ...(byLine.get(outcome.line) ?? []),
        { ...outcome, subject, count: count / runs },
      ]);
    });
  }
  const described = {};
  for (const [line, branches] of byLine) {
    branches.sort(
      (a, b) => a.column - b.column || ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind) || a.count - b.count,
    );
    described[line] = branches
      .map(({ subject, column, kind, count }, i) => {
        const figure = kind === "true" || kind === "false" ? `${kind} ${count}` : count;
        return branches[i - 1]?.column === column
          ? `, ${figure}`
          : `${i > 0 ? "; " : ""}${subject}: ${figure}`;
      })
      .join("");
  }
  file.lines.numbers.forEach((line, i) => {
    if (file.lines.counts[i] === 0)
      described[line] = described[line] ? `${described[line]}; missed` : "missed";
  });
  return described;
}
