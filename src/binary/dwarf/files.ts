// An entry names its source by a number. The names are in the header of the unit's table of lines.
import { withSlashes } from "../../io/foreign-paths.js";
import { isAbsolute, join, normalize } from "../../io/paths.js";
import { readNumber, readText, skipValue, type DwarfUnit } from "./forms.js";
import type { SectionCursor } from "./sections.js";
import type { UnitReader } from "./units.js";

const LNCT_PATH = 1;
const LNCT_DIRECTORY_INDEX = 2;

interface Listed {
  name: string;
  folder: number;
}

/** A path as a compiler recorded it, from a folder that it recorded too. */
export function pathFrom(folder: string, path: string): string {
  const name = withSlashes(path, true);
  return normalize(isAbsolute(name) ? name : join(withSlashes(folder, true), name));
}

/** The paths of a unit's sources, by their numbers. `compiledIn` is the folder that the compiler ran in. */
export function filesOf(unit: UnitReader, compiledIn: string): string[] {
  if (unit.head.lineTable === undefined) return [];
  const table = unit.sections.get("line").moveTo(unit.head.lineTable);
  table.unitEnd();
  const version = table.fixed(2);
  // The sizes of addresses from version 5, the header's length, and the settings of the table's state machine.
  table.skip((version >= 5 ? 2 : 0) + table.offsetSize + (version >= 4 ? 5 : 4));
  table.skip(Math.max(0, table.fixed(1) - 1));
  const [folders, files] =
    version >= 5 ? [describedList(table, unit), describedList(table, unit)] : plainLists(table);
  const paths = folders.map(({ name }) => pathFrom(compiledIn, name));
  return files.map(({ name, folder }) => pathFrom(paths[folder] ?? compiledIn, name));
}

/** Before version 5, both lists count from 1, and end with an empty name. */
function plainLists(table: SectionCursor): Listed[][] {
  const [folders, files] = [[{ name: ".", folder: 0 }], [{ name: "", folder: 0 }]];
  for (let name = table.text(); name !== ""; name = table.text()) folders.push({ name, folder: 0 });
  for (let name = table.text(); name !== ""; name = table.text()) {
    files.push({ name, folder: table.varying() });
    // Its time and its size.
    table.varying();
    table.varying();
  }
  return [folders, files];
}

/** From version 5, a list first says which fields its items have. */
function describedList(table: SectionCursor, unit: DwarfUnit): Listed[] {
  const fields = Array.from({ length: table.fixed(1) }, () => [table.varying(), table.varying()]);
  const items: Listed[] = [];
  for (let count = table.varying(); count > 0; count--) {
    const item = { name: "", folder: 0 };
    const start = table.at;
    for (const [content, form] of fields) {
      if (content === LNCT_PATH) item.name = readText(table, form, unit) ?? "";
      else if (content === LNCT_DIRECTORY_INDEX) item.folder = readNumber(table, form, unit) ?? 0;
      else skipValue(table, form, unit);
    }
    if (table.at === start) throw table.damage("lists files with no names");
    items.push(item);
  }
  return items;
}
