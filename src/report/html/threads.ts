/**
 * Shares the sources' pages between threads. The main one works through the list, and between two pages hands the
 * next few sources to any other that has room for them. So a thread holds two batches at most, and one that is slow
 * to start is given nothing and is not waited for.
 */
import { availableParallelism } from "node:os";
import { TsgcovError } from "../../base/error.js";
import { memoryOf, type Packed } from "../../base/packing.js";
import { packFiles } from "../../coverage/packed.js";
import { startWorker, Thread } from "../../io/thread.js";
import type { Report } from "../format.js";
import type { Page } from "./frame.js";
import type { PagePlace } from "./names.js";
import type { PageLayout } from "./page-folder.js";
import type { Site, SiteFacts, PageFindings } from "./site.js";
import { sourcePage } from "./source-page.js";
import type { SourceEntry } from "./tree.js";

/**
 * A thread pays from about this many lines of code each, and far sooner in the executable, which needs no warming up.
 */
const LINES_PER_THREAD = process.versions.bun ? 4000 : 25_000;
/** Node optimizes each thread's code on a further core. Where none is free, a thread pays only from this many lines. */
const LINES_PER_CROWDED_THREAD = process.versions.bun ? LINES_PER_THREAD : 200_000;
/** Each has a heap of its own, and the main one cannot pack sources fast enough for many more. */
const MOST_THREADS = 3;
const LINES_PER_BATCH = 4000;
/** A page costs about as much as this many lines of code, before it has any. */
const LINES_PER_PAGE = 40;

/** The first message to a thread. Batches follow, and then `undefined`, to which it answers with a `PagesResult`. */
export interface PageSetup {
  facts: SiteFacts;
  layout: PageLayout;
}

export interface PageBatch {
  entries: Omit<SourceEntry, "file">[];
  /** The file of each entry. */
  files: Packed;
  /** The functions' readable names, where those differ. */
  names: Map<string, string>;
}

export interface PagesResult {
  findings: PageFindings;
  /** Why a page could not be written. */
  failure: string | undefined;
}

interface PageThread {
  thread: Thread;
  /** Shared with the thread, as its `workerData`: how many more batches it has room for. */
  room: Int32Array;
  isUsed: boolean;
}

export class PageThreads {
  private site!: Site;
  private layout!: PageLayout;
  private sources: SourceEntry[] = [];
  /** How many of the sources have been taken, by any thread. */
  private taken = 0;
  /** The work of the sources that are not taken yet, as `workOf` counts it. */
  private linesLeft = 0;

  private constructor(private readonly helpers: PageThread[]) {}

  /** Starts as many as pay off, which may be none. */
  static async start({ coverage, jobs }: Report): Promise<PageThreads> {
    const lines = coverage.files.reduce((sum, file) => sum + workOf({ file }), 0);
    const helpers: PageThread[] = [];
    const cores = availableParallelism();
    const share = jobs === undefined && cores < 4 ? LINES_PER_CROWDED_THREAD : LINES_PER_THREAD;
    while (helpers.length + 2 <= Math.min(jobs ?? cores, MOST_THREADS, lines / share)) {
      const room = new Int32Array(new SharedArrayBuffer(4));
      helpers.push({
        thread: new Thread(await startWorker("report/html/worker", room)),
        room,
        isUsed: false,
      });
    }
    return new PageThreads(helpers);
  }

  /** From now on, each source's page is either written by another thread or given by `ownShare`. */
  offer(site: Site, layout: PageLayout): void {
    this.site = site;
    this.layout = layout;
    // The largest come first, so that the threads finish together.
    this.sources = site.files.toSorted((a, b) => workOf(b) - workOf(a));
    this.linesLeft = site.files.reduce((sum, entry) => sum + workOf(entry), 0);
  }

  /** Gives the items, and keeps the other threads busy while they are made and used. */
  *meanwhile<T>(items: Iterable<T>): Generator<T> {
    this.feed();
    for (const item of items) {
      this.feed();
      yield item;
      this.feed();
    }
  }

  *ownShare(): Generator<Page> {
    for (this.feed(); this.taken < this.sources.length; this.feed()) {
      this.site.report.onProgress?.(this.taken, this.sources.length);
      yield sourcePage(this.site, this.take());
    }
  }

  /** Waits until the other threads have written their pages. */
  async finish(): Promise<void> {
    const used = this.helpers.filter(({ isUsed }) => isUsed);
    for (const { thread } of used) thread.send(undefined);
    for (const { thread } of used) {
      const { findings, failure } = await thread.receive<PagesResult>();
      if (failure) throw new TsgcovError(failure);
      const all = this.site.findings;
      for (const path of findings.withheld) all.withheld.push(path);
      for (const path of findings.garbled) all.garbled.push(path);
      findings.functions.forEach((entry, page) => all.functions.set(page, entry));
    }
  }

  stop(): void {
    for (const { thread } of this.helpers) thread.stop();
  }

  private take(): SourceEntry {
    const entry = this.sources[this.taken++];
    this.linesLeft -= workOf(entry);
    return entry;
  }

  private feed(): void {
    for (const helper of this.helpers) {
      while (Atomics.load(helper.room, 0) > 0 && this.canSendNext()) {
        if (!helper.isUsed)
          helper.thread.send({ facts: this.site.facts, layout: this.layout } satisfies PageSetup);
        helper.isUsed = true;
        Atomics.sub(helper.room, 0, 1);
        const batch = this.takeBatch();
        helper.thread.send(batch, memoryOf(batch.files));
      }
    }
  }

  /** A file with lost coverage stays on this thread: its `lost` points into its branches, and a copy would not. */
  private canSendNext(): boolean {
    return this.taken < this.sources.length && !this.sources[this.taken].lost;
  }

  private takeBatch(): PageBatch {
    const entries: SourceEntry[] = [];
    // Batches shrink toward the end, so that the main thread is not left waiting for the last.
    const end = this.linesLeft - Math.min(LINES_PER_BATCH, this.linesLeft / 6);
    do entries.push(this.take());
    while (this.linesLeft > end && this.canSendNext());
    const files = entries.map(({ file }) => file);
    const names = new Map<string, string>();
    for (const { instances } of files.flatMap(({ functions }) => functions))
      for (const { name } of instances)
        if (this.site.demangle(name) !== name) names.set(name, this.site.demangle(name));
    return { entries: entries.map(withoutFile), files: packFiles(files), names };
  }
}

function workOf({ file }: Pick<SourceEntry, "file">): number {
  return LINES_PER_PAGE + file.lines.numbers.length;
}

function withoutFile(entry: SourceEntry): Omit<SourceEntry, "file"> {
  const { path, totals, before, uncompiled, changed, lost } = entry;
  return { ...placeAlone(entry), path, totals, before, uncompiled, changed, lost };
}

/** A folder's entry leads to the whole report, which must not be sent along. */
function placeAlone({ page, name, parent }: PagePlace): PagePlace {
  return { page, name, parent: parent && placeAlone(parent) };
}
