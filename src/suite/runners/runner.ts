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
  /** The build's folder for raw profiles, if it has programs with source-based coverage. */
  profiles?: string;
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
  /** Runs the named tests, or all, and says whether the runner exited with 0. */
  run(names: ReadonlySet<string> | undefined, settings: RunSettings): Promise<boolean>;
}

/** The variables that make a program put a folder before the absolute path of its counts. */
export function countsEnvironment(folder: string, profiles: string | undefined): Record<string, string> {
  const gcov = { GCOV_PREFIX: folder, GCOV_PREFIX_STRIP: "0" };
  if (profiles === undefined) return gcov;
  // LLVM takes a % for a pattern. Each process and program gets a file, since those of one shape would otherwise mix.
  return { ...gcov, LLVM_PROFILE_FILE: `${folder}${profiles.replace(/^\w:|%/g, "")}/%p-%m.profraw` };
}
