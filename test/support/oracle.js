/** Brings gcov's JSON and tsgcov's to one form, so that they can be compared count by count. */

function entryOf(table, path) {
  if (!table.has(path)) table.set(path, { lines: {}, functions: {}, sets: new Map() });
  return table.get(path);
}

function add(counts, key, count) {
  counts[key] = (counts[key] ?? 0) + count;
}

/** Adds one of gcov's JSON documents to `table`. `pathOf` turns a recorded name and folder into the report's path. */
export function addGcovJson(table, document, pathOf) {
  for (const file of document.files) {
    if (file.lines.length + file.functions.length === 0) continue;
    const entry = entryOf(table, pathOf(file.file, document.current_working_directory));
    for (const { name, execution_count } of file.functions) add(entry.functions, name, execution_count);
    for (const { line_number, count, function_name, branches } of file.lines) {
      add(entry.lines, line_number, Math.max(count, 0));
      // The same function in another object has the same branches, which are summed one by one.
      const key = `${line_number} ${branches.length} ${function_name}`;
      if (branches.length > 0 && !entry.sets.has(key))
        entry.sets.set(key, { line: line_number, counts: branches.map(() => 0) });
      branches.forEach((branch, i) => (entry.sets.get(key).counts[i] += Math.max(branch.count, 0)));
    }
  }
  return table;
}

/** The table of a tsgcov JSON report, or of the model's files in that form. */
export function reportTable(report) {
  const table = new Map();
  for (const file of report.files) {
    const entry = entryOf(table, file.path);
    for (const { line, count } of file.lines) add(entry.lines, line, count);
    for (const { name, count } of file.functions) add(entry.functions, name, count);
    for (const { line, counts } of file.branches)
      entry.sets.set(entry.sets.size, { line, counts: counts.map((count) => count ?? 0) });
  }
  return table;
}

/** Per path: `lines` and `functions` as counts, and `branches` as the counts on each line, ascending. */
export function comparable(table) {
  const files = [...table].map(([path, { lines, functions, sets }]) => {
    const branches = {};
    for (const { line, counts } of sets.values()) (branches[line] ??= []).push(...counts);
    for (const counts of Object.values(branches)) counts.sort((a, b) => a - b);
    return [path, { lines, functions, branches }];
  });
  return Object.fromEntries(files);
}
