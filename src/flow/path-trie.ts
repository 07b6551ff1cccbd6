import { grown } from "../base/grow.js";

/**
 * Paths, stored with their common starts shared. It finds which are part of which others in time that follows
 * their total length, by the suffix links of Aho and Corasick (1975): each node links to the node of its longest
 * proper tail.
 */
export class PathTrie {
  // A node stands for the path that leads to it. Node 0 is the root, so 0 also means "none". Siblings ascend by block.
  private nodeCount = 1;
  private blocks = new Int32Array(64);
  private depths = new Int32Array(64);
  private firstChild = new Int32Array(64);
  private nextSibling = new Int32Array(64);
  /** Nearly every block starts a path, so the root's children are not searched for. */
  private readonly startingAt: number[] = [];
  /** The last node of each path, in the order that they were added. */
  private readonly ends: number[] = [];
  /** How many nodes there were after each path was added. */
  private readonly sizes: number[] = [];
  private links: { order: Int32Array; tail: Int32Array } | undefined;

  /** Each path has at least one block. */
  constructor(paths: Iterable<readonly number[]>) {
    for (const path of paths) {
      this.makeRoom(this.nodeCount + path.length);
      let node = (this.startingAt[path[0]] ??= this.newNode(path[0], 1));
      for (let at = 1; at < path.length; at++) node = this.childOrNew(node, path[at]);
      this.ends.push(node);
      this.sizes.push(this.nodeCount);
    }
    for (const node of Object.values(this.startingAt).reverse()) {
      this.nextSibling[node] = this.firstChild[0];
      this.firstChild[0] = node;
    }
  }

  /** How many of the paths are no part of one that came before them. */
  countNovel(): number {
    const { order, tail } = this.linkTails();
    // Nodes are numbered as they are made, so the lowest that has a node as its tail is from the earliest path.
    const earliest = Int32Array.from({ length: this.nodeCount }, (_, node) => node);
    for (let i = order.length - 1; i > 0; i--)
      earliest[tail[order[i]]] = Math.min(earliest[tail[order[i]]], earliest[order[i]]);
    return this.ends.filter((end, path) => earliest[end] >= (this.sizes[path - 1] ?? 1)).length;
  }

  /**
   * The paths that are no part of another, in lexicographic order.
   *
   * `shielding` repeats a quirk of GCC's, which `prime-paths.ts` describes; with 0 there is none. The first `shielding`
   * paths remove only those that they start with. And where the tail of a later path is the start of one of them, what
   * begins further on in that tail is not removed either.
   */
  maximal(shielding = 0): number[][] {
    const { depths, ends, firstChild } = this;
    const { order, tail } = this.linkTails();
    const shieldingNodes = this.sizes[shielding - 1] ?? 1;
    // For each node, how far into its path a part may begin and still be removed.
    const reach = new Int32Array(this.nodeCount);
    const isKept = new Uint8Array(this.nodeCount);
    for (const end of ends) {
      isKept[end] = 1;
      let shielded = end;
      while (shielded >= shieldingNodes) shielded = tail[shielded];
      reach[end] = depths[end] - depths[shielded];
    }
    // Each node first takes the reach of the paths through it. Only then is reach passed along the tail links, because
    // what a node gets by a link must not go on to its parent.
    for (let i = order.length - 1; i > 0; i--)
      for (let child = firstChild[order[i]]; child !== 0; child = this.nextSibling[child])
        reach[order[i]] = Math.max(reach[order[i]], reach[child]);
    for (let i = order.length - 1; i > 0; i--) {
      const node = order[i];
      const left = reach[node] - (depths[node] - depths[tail[node]]);
      if (left < 0) continue;
      isKept[tail[node]] = 0;
      reach[tail[node]] = Math.max(reach[tail[node]], left);
    }
    return this.leaves(isKept);
  }

  /** The paths to the wanted leaves, in lexicographic order. */
  private leaves(isWanted: Uint8Array): number[][] {
    const { blocks, firstChild, nextSibling } = this;
    const found: number[][] = [];
    const above: number[] = [];
    for (let node = firstChild[0]; node !== 0 || above.length > 0;) {
      if (node === 0) node = nextSibling[above.pop()!];
      else if (firstChild[node] !== 0) {
        above.push(node);
        node = firstChild[node];
      } else {
        if (isWanted[node]) found.push([...above, node].map((step) => blocks[step]));
        node = nextSibling[node];
      }
    }
    return found;
  }

  /** The nodes by depth, and for each the node of its longest proper tail that the trie has. */
  private linkTails(): { order: Int32Array; tail: Int32Array } {
    if (this.links) return this.links;
    const { blocks, firstChild, nextSibling } = this;
    const order = new Int32Array(this.nodeCount);
    const tail = new Int32Array(this.nodeCount);
    for (let i = 0, queued = 1; i < queued; i++) {
      const parent = order[i];
      for (let node = firstChild[parent]; node !== 0; node = nextSibling[node]) {
        order[queued++] = node;
        for (let shorter = parent; shorter !== 0 && tail[node] === 0;) {
          shorter = tail[shorter];
          tail[node] = this.child(shorter, blocks[node]);
        }
      }
    }
    return (this.links = { order, tail });
  }

  private child(parent: number, block: number): number {
    if (parent === 0) return this.startingAt[block] ?? 0;
    let node = this.firstChild[parent];
    while (node !== 0 && this.blocks[node] !== block) node = this.nextSibling[node];
    return node;
  }

  private childOrNew(parent: number, block: number): number {
    const { blocks, firstChild, nextSibling } = this;
    let before = 0;
    let after = firstChild[parent];
    for (; after !== 0 && blocks[after] < block; after = nextSibling[after]) before = after;
    if (after !== 0 && blocks[after] === block) return after;
    const node = this.newNode(block, this.depths[parent] + 1);
    nextSibling[node] = after;
    if (before === 0) firstChild[parent] = node;
    else nextSibling[before] = node;
    return node;
  }

  private newNode(block: number, depth: number): number {
    this.blocks[this.nodeCount] = block;
    this.depths[this.nodeCount] = depth;
    return this.nodeCount++;
  }

  private makeRoom(nodes: number): void {
    if (nodes <= this.blocks.length) return;
    this.blocks = grown(this.blocks, nodes);
    this.depths = grown(this.depths, nodes);
    this.firstChild = grown(this.firstChild, nodes);
    this.nextSibling = grown(this.nextSibling, nodes);
  }
}
