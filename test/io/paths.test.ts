import { describe, expect, test } from "vitest";
import { ancestorsOf, commonAncestor, isSharedFolder, isWithin, sharedTail } from "../../src/io/paths.js";
import * as posix from "../../src/io/posix-paths.js";
import * as windows from "../../src/io/windows-paths.js";

test("bytes that are not UTF-8 pass through each operation on a path", () => {
  // The second half of this emoji has the value of an escaped byte.
  const name = "💀\udcef\0" + "0041";
  expect([
    posix.basename(`/a/${name}.c`, ".c"),
    posix.dirname(`/${name}/b`),
    posix.join(name, "../b", name),
    posix.normalize(`./${name}//b`),
    posix.relative(`/${name}/\udcee`, `/${name}/\udcef`),
    posix.resolve("/a", name),
  ]).toEqual([name, `/${name}`, `b/${name}`, `${name}/b`, "../\udcef", `/a/${name}`]);
});

test("a folder holds itself and what is under it, but not a longer name", () => {
  expect(["/a/b", "/a/b/c", "/a/bc", "/a"].map((path) => isWithin(path, "/a/b"))).toEqual([
    true,
    true,
    false,
    false,
  ]);
});

test("/ holds the paths of Windows too", () => {
  expect(isWithin("C:/a", "/")).toBe(true);
});

test("ancestors end at the top folder", () => {
  expect(ancestorsOf("/a/b")).toEqual(["/a/b", "/a", "/"]);
});

test("paths are compared by whole parts", () => {
  expect(commonAncestor(["/a/lib", "/a/libz/x"])).toBe("/a");
  expect(sharedTail("/a/lib/x.c", "/b/zlib/x.c")).toBe(1);
});

test("a drive or the folder of all users is no project, but a folder in one may be", () => {
  const folders = ["/", "/home", "C:/", "/C:", "C:/Users", "/opt/app", "C:/app"];
  expect(folders.filter((folder) => !isSharedFolder(folder))).toEqual(["/opt/app", "C:/app"]);
});

describe("on Windows", () => {
  test.each([
    ["c:\\a\\b.c", "C:/a/b.c"],
    ["\\\\?\\c:\\a", "C:/a"],
    ["\\\\host\\share\\a", "//host/share/a"],
    ["\\\\?\\UNC\\host\\share\\a", "//host/share/a"],
    ["..\\a", "../a"],
  ])("%s is held as %s", (native, inner) => {
    expect(windows.fromNative(native)).toBe(inner);
  });

  test.each(["C:/", "//host/share/"])("%s is its own parent, so that a search upwards ends", (top) => {
    expect(windows.dirname(`${top}a`)).toBe(top);
    expect(windows.dirname(top)).toBe(top);
  });

  test("a path of another system gets no drive", () => {
    expect(windows.resolve("C:/work", "/home/dev/build", "../a.c")).toBe("/home/dev/a.c");
    expect(windows.resolve("/home/dev", "d:\\work", "a.c")).toBe("D:/work/a.c");
  });
});
