import { inOrder } from "../coverage/merge.js";
import type { Coverage } from "../coverage/model.js";
import { JSON_FORMAT, JSON_VERSION, STORED_FILE } from "../coverage/stored.js";
import * as is from "../io/fields.js";
import { FormatError } from "../wire/error.js";

/** Reads what the `json` format wrote. Throws a `FormatError`. */
export function parseJsonReport(text: string, file: string): Coverage {
  return is.readJson(text, file, (json) => {
    if (is.member(json, "format", is.optional(is.text, "")) !== JSON_FORMAT)
      throw new FormatError(file, "JSON, but not a report of tsgcov");
    const version = is.member(json, "version", is.word);
    if (version !== JSON_VERSION) {
      throw new FormatError(
        file,
        `format version ${version}; this tsgcov reads version ${JSON_VERSION}, so upgrade it`,
      );
    }
    return {
      root: is.member(json, "root", is.text),
      files: is.member(json, "files", is.list(STORED_FILE)).map(inOrder),
    };
  });
}
