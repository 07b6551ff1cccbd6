// Adds the format "csv": a row for each source, with its lines that ran and its lines of code.
const quoted = (text) => `"${text.replaceAll('"', '""')}"`;

export default {
  name: "csv",
  apiVersion: 1,
  setup(host) {
    host.addFormat("csv", {
      fileName: "coverage.csv",
      render({ coverage }) {
        const rows = coverage.files.map(({ path, lines: { counts } }) => [
          quoted(path),
          counts.filter(Boolean).length,
          counts.length,
        ]);
        return [["file", "covered", "lines"], ...rows].map((row) => `${row.join(",")}\n`).join("");
      },
    });
  },
};
