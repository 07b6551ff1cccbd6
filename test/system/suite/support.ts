import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect } from "vitest";
import { sh, tsgcov } from "../../support/cli.js";

export const COMMIT =
  "git add -A; git -c user.name=test -c user.email=test@example.invalid commit -qm change";
export const CMAKE = "cmake -B build -G Ninja -DCMAKE_C_FLAGS=--coverage; ninja -C build";

/** A repository that the tests of one file share. `setUp` is a shell command that builds it. */
export function sharedProject(files, setUp) {
  const project = {
    folder: "",
    sh: (command, env = {}) => sh(command, project.folder, env),
    tsgcov: (words, env = {}) =>
      tsgcov(Array.isArray(words) ? words : words.split(" "), { cwd: project.folder, env }),
    /** The names that `tsgcov tests` prints. */
    tests(words) {
      const { status, stdout, stderr } = project.tsgcov(`tests ${words}`);
      expect(status, stderr).toBe(0);
      return stdout.split("\n").slice(0, -1);
    },
    replace(path, old, now) {
      const text = readFileSync(join(project.folder, path), "utf8");
      expect(text).toContain(old);
      writeFileSync(join(project.folder, path), text.replace(old, now));
    },
    /** FILE:LINE of the first line that holds some text. */
    place(path, text) {
      const lines = readFileSync(join(project.folder, path), "utf8").split("\n");
      return `${path}:${lines.findIndex((line) => line.includes(text)) + 1}`;
    },
  };
  beforeAll(() => {
    project.folder = realpathSync(mkdtempSync(join(tmpdir(), "tsgcov test-")));
    for (const [path, text] of Object.entries({ ".gitignore": "build\n", ...files }))
      writeFileSync(join(project.folder, path), text);
    project.sh(`git init -q; ${COMMIT}; ${setUp}`);
  });
  afterAll(() => rmSync(project.folder, { recursive: true, force: true }));
  return project;
}

/** A program that does what its arguments say, one after another. */
export const ACTOR = `#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
int main(int count, char **words) {
  for (int i = 1; i < count; i++) {
    if (!strcmp(words[i], "one"))
      puts("ran one");
    else if (!strcmp(words[i], "two"))
      puts("ran two");
    else if (!strcmp(words[i], "three"))
      puts("ran three");
    else if (!strcmp(words[i], "hang"))
      pause();
    else if (!strcmp(words[i], "skip"))
      return 77;
    else if (system(words[i]))
      return 1;
  }
  return 0;
}
`;
