// A process writes its counts as it exits. The symbols that an object takes from others show where that may not happen.
import type { BinarySymbol } from "../../binary/binary.js";

/**
 * - `forks`: it may run code in a process that ends without writing its counts, while another does write them.
 * - `spawns`: it starts other programs.
 * - `aborts`: it may end its own process without writing its counts.
 * - `unwinds`: it may leave functions otherwise than by returning, which clang's `--coverage` then does not count.
 */
export type Habit = "forks" | "spawns" | "aborts" | "unwinds";

/** The functions with which GoogleTest, Check and Criterion run a test in a process that may die. */
const FRAMEWORK = /^(_ZN7testing8internal9DeathTest6Create|srunner_run|criterion_internal_test_main)/;

const SIGNS: Record<Habit, RegExp> = {
  forks:
    /^(_?_?v?fork|_Fork|forkpty|clone|daemon|f?exec[lv]p?e?|__gcov_(fork|dump|reset|flush)|_exit|_Exit|quick_exit|__llvm_profile_(dump|reset_counters))$/,
  spawns: /^(system|_?popen|posix_spawnp?|CreateProcess[AW]|_w?spawn\w+)$/,
  aborts: /^(abort|raise|kill|pthread_kill|__assert_(fail|rtn)|_w?assert|_ZSt9terminatev)$/,
  unwinds:
    /^(_Z|__cxa_|_Unwind_|__gxx_|objc_|(_|__|sig)?longjmp|(exit|v?errx?|error|pthread_exit|swapcontext)$)/,
};

export const ALL_HABITS = Object.keys(SIGNS) as Habit[];

export function habitsOf(symbols: readonly BinarySymbol[]): Habit[] {
  const taken = symbols.filter(({ defined }) => !defined).map(({ name }) => name);
  return ALL_HABITS.filter((habit) => {
    if (habit !== "forks") return taken.some((name) => SIGNS[habit].test(name));
    // A framework forks only for the objects that ask it to, and those show it themselves.
    if (taken.some((name) => SIGNS.forks.test(name)))
      return !symbols.some(({ name, defined }) => defined && FRAMEWORK.test(name));
    return taken.some((name) => FRAMEWORK.test(name));
  });
}
