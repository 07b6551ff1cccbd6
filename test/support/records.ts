/** The heading of a record of a test that passed. */
export function runOf(name, changes = {}) {
  return {
    name,
    listed: true,
    definition: "",
    outcome: "passed",
    milliseconds: 10,
    started: 1,
    recorded: 2,
    snapshot: "",
    objects: "",
    outdated: false,
    incomplete: false,
    hidesCalls: false,
    serves: false,
    ...changes,
  };
}
