import { grown } from "../base/grow.js";

/** A sorted set of paths in which a path gives way to any longer one that starts with it. */
export class PathTrie {
  /** How many paths were new when they came, whether or not they are still members. */
  accepted = 0;

  // Node 0 is the root, so 0 also means "none". Siblings ascend by block.
  private nodeCount = 1;
  private blocks = new Int32Array(64);
  private firstChild = new Int32Array(64);
  private nextSibling = new Int32Array(64);
  /** Whether the path to a leaf is a member, rather than the tail of one. */
  private isMember = new Uint8Array(64);
  /** The node at which the last walk ended. */
  private reached = 0;

  /** False if the trie has it already, even as the start of a longer path or tail. */
  add(path: readonly number[]): boolean {
    if (!this.walk(path, 0)) return false;
    this.isMember[this.reached] = 1;
    this.accepted++;
    return true;
  }

  /**
   * Adds a path and remembers its tails, so that no part of it is a member, now or later. It stops at the
   * first that is there already, which is sound only if nothing came through plain `add`.
   */
  addWithTails(path: readonly number[]): void {
    let isNew = this.add(path);
    for (let start = 1; isNew && start < path.length; start++) {
      isNew = this.walk(path, start);
      this.isMember[this.reached] = 0;
    }
  }

  /** In lexicographic order. */
  members(): number[][] {
    const { blocks, firstChild, nextSibling, isMember } = this;
    const found: number[][] = [];
    const above: number[] = [];
    for (let node = firstChild[0]; node !== 0 || above.length > 0;) {
      if (node === 0) node = nextSibling[above.pop()!];
      else if (firstChild[node] !== 0) {
        above.push(node);
        node = firstChild[node];
      } else {
        if (isMember[node]) found.push([...above, node].map((step) => blocks[step]));
        node = nextSibling[node];
      }
    }
    return found;
  }

  /** Follows `path` from position `start`, making the nodes that are missing. True if any was. */
  private walk(path: readonly number[], start: number): boolean {
    const known = this.nodeCount;
    if (known + path.length > this.blocks.length) this.makeRoom(known + path.length);
    const { blocks, firstChild, nextSibling } = this;
    let node = 0;
    for (let at = start; at < path.length; at++) {
      let before = 0;
      let child = firstChild[node];
      for (; child !== 0 && blocks[child] < path[at]; child = nextSibling[child]) before = child;
      if (child === 0 || blocks[child] !== path[at]) {
        nextSibling[this.nodeCount] = child;
        child = this.nodeCount++;
        blocks[child] = path[at];
        if (before === 0) firstChild[node] = child;
        else nextSibling[before] = child;
      }
      node = child;
    }
    this.reached = node;
    return this.nodeCount > known;
  }

  private makeRoom(nodes: number): void {
    this.blocks = grown(this.blocks, nodes);
    this.firstChild = grown(this.firstChild, nodes);
    this.nextSibling = grown(this.nextSibling, nodes);
    this.isMember = grown(this.isMember, nodes);
  }
}
