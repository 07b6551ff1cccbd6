// The tests are run by their own runner, so that all its rules hold. tsgcov only gives each test a folder, under
// which its programs and their children write their counts.
import type { TestOutcome } from "../records/record.js";

/** Tests of one name are taken as one, since neither runner can be asked for just one of them. */
export interface ListedTest {
  name: string;
  /** A hash of its command and settings. */
  definition: string;
  /** The first word of its command, where that is known. */
  program?: string;
  /** The tests that must end before it starts. */
  after: string[];
  /** Those of them that it cannot do without. */
  needs: string[];
}

export interface TestResult {
  name: string;
  outcome: TestOutcome;
  seconds: number;
  /** The folder that its counts were written under. */
  counts: string;
}

export interface RunSettings {
  /** An empty folder for the runner's own use, which is deleted afterwards. */
  scratch: string;
  /** An empty folder in which each test gets a folder for its counts. */
  counts: string;
  /** Whether the build has clang's source-based coverage, whose programs heed a variable of their own. */
  hasProfiles: boolean;
  /** Without it, the runner decides as it always does. */
  jobs?: number;
  /** Its reason is the name of the signal to pass on. */
  stop: AbortSignal;
  /** Hears what the runner prints: its progress, and the output of the tests that fail. */
  onOutput: (text: string) => void;
  /** Hears of each test as it ends. A name may come more than once. */
  onResult: (result: TestResult) => void;
}

export interface Runner {
  /** Whether `list` gives every test of the build, so that a test that it lacks has been deleted. */
  isWhole: boolean;
  /** The file in which a run leaves what the tests printed. */
  log?: string;
  /** Does what the runner would do before its first test, if that changes the build. */
  prepare?(settings: Pick<RunSettings, "stop" | "onOutput">): Promise<void>;
  list(): ListedTest[];
  /** Runs the named tests, or all, and says whether the runner was content. */
  run(names: ReadonlySet<string> | undefined, settings: RunSettings): Promise<boolean>;
}

/** The variables that send a program's counts to a folder. */
export function countsEnvironment(folder: string, hasProfiles: boolean): Record<string, string> {
  return {
    GCOV_PREFIX: folder,
    GCOV_PREFIX_STRIP: "0",
    // One file for each process and program, since programs of the same shape would otherwise add to each other's.
    ...(hasProfiles && { LLVM_PROFILE_FILE: `${folder}/%p-%m.profraw` }),
  };
}
