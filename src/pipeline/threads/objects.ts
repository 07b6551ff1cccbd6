import type { ObjectFiles } from "../../build/pair.js";
import { limitGarbage } from "../../io/heap.js";
import type { Job } from "./messages.js";

/** The objects that fall to one thread: each time, the next that no thread has taken. */
export function* objectsOf(
  { objects, cursor, thread }: Job,
  onProgress?: (done: number, total: number) => void,
): Generator<ObjectFiles> {
  for (let position = thread; position < objects.length; position = Atomics.add(cursor, 0, 1)) {
    onProgress?.(position, objects.length);
    limitGarbage();
    yield objects[position];
  }
  onProgress?.(objects.length, objects.length);
}
