import { counted, withCommas, someOf } from "../../base/words.js";
import type { ListedType, TypeCheck } from "./compare.js";

const TYPES_SHOWN = 20;

/** The lines that `check --types` adds. */
export function typeLines({ types, sharedNames, withoutTypes }: TypeCheck, showAll: boolean): string[] {
  const section = (title: string, listed: ListedType[], advice: string): string[] => {
    if (listed.length === 0) return [];
    const shown = showAll ? listed : listed.slice(0, TYPES_SHOWN);
    const rest = listed.length - shown.length;
    return [
      title,
      ...shown.flatMap(({ name, definitions }) => [
        `  ${name}`,
        ...definitions.map(
          ({ size, file, line, objects }) =>
            `    ${counted(size, "byte")}, ${file}:${line}, in ${someOf(objects, showAll ? Infinity : 3)}`,
        ),
      ]),
      ...(rest > 0 ? [`  and ${withCommas(rest)} more; --verbose lists them all`] : []),
      `  ${advice}`,
      "",
    ];
  };
  return [
    ...section(
      `Types with more than one size (${types.length})`,
      types,
      "Compile these objects with the same macros, packing and headers, or rename one of the types.",
    ),
    ...section(
      `Unrelated types that share a name (${sharedNames.length}, for information)`,
      sharedNames,
      "This does no harm, unless one source hands its type to the other.",
    ),
    ...(withoutTypes.length > 0
      ? [
          `Objects whose types are not known (${withoutTypes.length}, for information)`,
          `  ${someOf(withoutTypes)}`,
          "  Compile them with -g.",
          "",
        ]
      : []),
  ];
}
