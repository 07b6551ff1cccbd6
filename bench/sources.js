// node bench/sources.js: the CPU time that the readers of source text take on hostile input of two sizes.
// A reader is linear when four times the bytes take about four times as long.
import { HOSTILE_SOURCES, hostileBytes, readEveryWay } from "../test/support/hostile-sources.js";

function milliseconds(path, bytes) {
  const before = process.cpuUsage();
  readEveryWay(path, bytes);
  const { user, system } = process.cpuUsage(before);
  return Math.round((user + system) / 1000);
}

const rows = Object.entries(HOSTILE_SOURCES).map(([name, [path, piece]]) => {
  const [small, large] = [1, 4].map((megabytes) =>
    milliseconds(path, hostileBytes(piece, megabytes * 2 ** 20)),
  );
  return [name, { "1 MB, ms": small, "4 MB, ms": large }];
});
console.table(Object.fromEntries(rows));
