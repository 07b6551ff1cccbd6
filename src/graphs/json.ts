/** A versioned document of lists, with each item on a line, so that no one string has to hold a whole build. */
export function* jsonDocument(
  version: number,
  root: string,
  lists: Record<string, readonly object[]>,
): Generator<string> {
  yield `{"version":${version},"root":${JSON.stringify(root)}`;
  for (const [name, items] of Object.entries(lists)) {
    let text = `,"${name}":[`;
    for (let i = 0; i < items.length; i++) {
      text += `${i > 0 ? "," : ""}\n${JSON.stringify(items[i])}`;
      if (text.length < 1 << 16) continue;
      yield text;
      text = "";
    }
    yield `${text}\n]`;
  }
  yield "}\n";
}
