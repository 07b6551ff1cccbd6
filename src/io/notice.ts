// What the user must hear at once, whatever becomes of the command: that it waits for another one, or has
// changed files to undo an interrupted one. A program that uses the library gets a process warning.
let listener = (message: string): void => process.emitWarning(message, "TsgcovWarning");

export function onNotice(hear: (message: string) => void): void {
  listener = hear;
}

export function notice(message: string): void {
  listener(message);
}
