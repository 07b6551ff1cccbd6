import type { ObjectSources } from "../../build/locate.js";
import { cfgChecksumOf } from "../../gcno/checksum.js";
import { functionName, type Notes } from "../../gcno/notes.js";
import type { Finding } from "./findings.js";

/** One graph that a function has, and the first object that it was seen in. */
interface GraphShape {
  checksum: number;
  blocks: number;
  object: string;
}

/** Finds the functions that are compiled into several objects with different graphs. */
export class GraphComparer {
  /** By source, then by name: two static functions in different files may share a name. */
  private readonly shapes = new Map<string, Map<string, GraphShape[]>>();

  add(notes: Notes, { paths, isSystem }: ObjectSources): void {
    const tables = paths.map((path) => {
      if (!this.shapes.has(path) && !isSystem(path)) this.shapes.set(path, new Map());
      return this.shapes.get(path);
    });
    for (const fn of notes.functions) {
      const byName = tables[fn.source];
      if (!byName || fn.artificial) continue;
      const name = functionName(notes, fn);
      // The recorded checksum would not do: clang's is that of the whole object.
      const shape = { checksum: cfgChecksumOf(notes, fn), blocks: fn.blockCount, object: notes.file };
      const known = byName.get(name);
      if (!known) byName.set(name, [shape]);
      else if (known.every(({ checksum }) => checksum !== shape.checksum)) known.push(shape);
    }
  }

  *findings(): Generator<Finding> {
    for (const [file, byName] of this.shapes) {
      for (const [name, shapes] of byName) {
        if (shapes.length === 1) continue;
        const message = `${name} has ${shapes.map(({ blocks, object }) => `${blocks} blocks in ${object}`).join(", ")}`;
        yield {
          kind: "graph-differs",
          file,
          message,
          functions: [name],
          objects: shapes.map(({ object }) => object),
        };
      }
    }
  }
}
