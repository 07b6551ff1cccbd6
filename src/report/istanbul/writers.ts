/** Stand-ins for istanbul's writers, which print, write files piece by piece, and escape nothing. */
import type { ContentWriter, Context, XmlWriter } from "istanbul-lib-report";
import { readBytes } from "../../io/read.js";
import { escapeMarkup, writable } from "../markup.js";

/** Takes each finished file, by its path within the report's folder. */
export type Sink = (path: string, content: string | Buffer) => void;

// The published types misspell `getXMLWriter`, and lack `write`.
interface FileWriter {
  copyFile(source: string, path: string): void;
  writeFile(path: string | null): ContentWriter & { write(piece: string): void };
}
type XmlContext = Context & { getXMLWriter(content: ContentWriter): XmlWriter };

/** Sends all that a reporter writes or prints to `sink`. */
export function captureFiles(context: Context, sink: Sink): void {
  const writer: FileWriter = {
    copyFile: (source, path) => sink(path, readBytes(source)),
    writeFile(path) {
      let text = "";
      return {
        write: (piece) => void (text += piece),
        println: (line) => void (text += `${line}\n`),
        colorize: (piece) => piece,
        close: () => sink(path ?? "-", text),
      };
    },
  };
  Object.defineProperty(context, "writer", { value: writer });
}

/** Makes a reporter's XML escape what it is given, and show `time` where it would show the clock's. */
export function guardXml(context: Context, time: Date, namesAreEscaped: boolean): void {
  const plain = (context as XmlContext).getXMLWriter.bind(context);
  (context as XmlContext).getXMLWriter = (content) => guardedWriter(plain(content), time, namesAreEscaped);
}

function guardedWriter(xml: XmlWriter, time: Date, namesAreEscaped: boolean): XmlWriter {
  const guarded = (key: string, value: string): string => {
    if (key === "timestamp" || key === "generated") return `${time.getTime()}`;
    return key === "name" && namesAreEscaped ? writable(value) : escapeMarkup(value);
  };
  const guard = (values: unknown): object =>
    Object.fromEntries(
      Object.entries(values ?? {}).map(([key, value]) => [key, guarded(key, String(value))]),
    );
  const [openTag, inlineTag] = [xml.openTag.bind(xml), xml.inlineTag.bind(xml)];
  xml.openTag = (name, values) => openTag(name, guard(values));
  xml.inlineTag = (name, values, content) => inlineTag(name, guard(values), content && escapeMarkup(content));
  return xml;
}
