// Warns of TODO and FIXME comments in code that never ran. With todo.fail=true, they fail the build.
export default {
  name: "todo",
  apiVersion: 1,
  setup(host, args) {
    let notes = [];
    host.on("comment", (comment) => {
      if (/\b(TODO|FIXME)\b/.test(comment.text)) notes.push(comment);
    });
    host.on("file", ({ file: { lines } }) => {
      for (const { file, line, text } of notes) {
        const count = lines.counts[lines.numbers.findIndex((number) => number >= line)];
        if (count === 0) host[args.fail === "true" ? "fail" : "warn"](`${file}:${line}: ${text}`);
      }
      notes = [];
    });
  },
};
