import { expect, test } from "vitest";
import { PROJECT, sh } from "../support/cli.js";

test.each(["report", "all"])("V8 takes the stored code of the %s bundle", (name) => {
  const rejected = `require('./bin/load.js').load('${name}').script.cachedDataRejected`;
  expect(sh(`"${process.execPath}" -p "String(${rejected})"`, PROJECT)).toBe("false\n");
});
