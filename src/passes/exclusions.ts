import { cached } from "../base/lists.js";
import { findMarkers, type LineRange, type Markers, mayHoldMarkers } from "../source/markers.js";
import type { SourceStore } from "../source/store.js";
import type { PassOptions } from "./context.js";

/** What the user has asked to leave out of each source, by markers and by patterns. Paths are absolute. */
export class Exclusions {
  private readonly markers = new Map<string, Markers | undefined>();

  constructor(
    private readonly sources: SourceStore,
    private readonly options: PassOptions,
  ) {}

  /** Undefined where the source has none, or where they are turned off. */
  markersOf(path: string): Markers | undefined {
    const { options } = this;
    if (options.raw || options.markers === false) return undefined;
    return cached(this.markers, path, () => {
      const source = this.sources.get(path);
      const mayHold = source && mayHoldMarkers(source.bytes, options);
      return mayHold ? findMarkers(source.text, path, options) : undefined;
    });
  }

  /** Takes the markers that another thread has found. */
  setMarkers(path: string, markers: Markers | undefined): void {
    this.markers.set(path, markers);
  }

  /** The lines whose text holds a match of any of the patterns. */
  linesMatching(path: string, patterns: readonly RegExp[] = []): LineRange[] {
    const lines = patterns.length > 0 ? (this.sources.get(path)?.text.split("\n") ?? []) : [];
    return lines.flatMap((text, i): LineRange[] => (matchesAny(patterns, text) ? [[i + 1, i + 1]] : []));
  }
}

/** Unlike `test`, `search` neither reads nor moves the position that a pattern with the `g` flag keeps. */
export function matchesAny(patterns: readonly RegExp[], text: string): boolean {
  return patterns.some((pattern) => text.search(pattern) >= 0);
}
