import { chmodSync, lstatSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "./paths.js";
import { errorCode, FileError } from "./errors.js";
import { diskPath, readBytes } from "./read.js";
import { writeWhole } from "./write.js";

/**
 * Writes files under `folder`, and moves them to their names only when the last is on disk. A disk that
 * fills up thus changes none of them, which matters where they are also the inputs. Throws a `FileError`.
 */
export function writeTogether(
  folder: string,
  files: Iterable<[path: string, content: Uint8Array]>,
): string[] {
  const paths: string[] = [];
  let stage: string | undefined;
  try {
    for (const [path, content] of files) {
      writing(path, () => {
        mkdirSync(diskPath(dirname(path)), { recursive: true });
        stage ??= mkdtempSync(join(folder, ".tsgcov-"));
        writeFileSync(`${stage}/${paths.length}`, content);
      });
      paths.push(path);
    }
    paths.forEach((path, index) => writing(path, () => move(`${stage}/${index}`, path)));
    return paths;
  } finally {
    if (stage) rmSync(stage, { recursive: true, force: true });
  }
}

function move(staged: string, path: string): void {
  const existing = lstatSync(diskPath(path), { throwIfNoEntry: false });
  if (existing && !existing.isFile()) return writeWhole(path, readBytes(staged));
  if (existing) chmodSync(staged, existing.mode);
  try {
    renameSync(staged, diskPath(path));
  } catch (error) {
    if (errorCode(error) !== "EXDEV") throw error;
    writeWhole(path, readBytes(staged));
  }
}

function writing(path: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw error instanceof FileError ? error : new FileError(path, "write", error);
  }
}
