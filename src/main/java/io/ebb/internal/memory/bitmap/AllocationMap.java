package io.ebb.internal.memory.bitmap;

/**
 * Which units of a chunk are taken, with the hints that let a search skip most of them.
 *
 * <p>The hints of the blocks and of the chunk are exact. A free never rescans, so it costs the same
 * in any order: it finds the ends of its run from the edge hints of the nearest blocks in use.
 */
final class AllocationMap {
  final Bitmap allocated;
  final Block[] blocks;
  final Hint hint = new Hint();

  private final int units;
  private final int blockUnits;
  // A bit for each block that is not empty.
  private final Bitmap blocksInUse;
  // Every block before this one is full.
  private int firstOpenBlock;

  AllocationMap(int units, int blockUnits) {
    this.units = units;
    this.blockUnits = blockUnits;
    allocated = new Bitmap(units);
    blocks = new Block[(units - 1) / blockUnits + 1];
    blocksInUse = new Bitmap(blocks.length);
    for (int i = 0; i < blocks.length; i++) {
      int start = i * blockUnits;
      blocks[i] = new Block(allocated, start, start + Math.min(blockUnits, units - start));
    }
    hint.offer(0, units);
  }

  /** Returns the first place to which the hints lead, or -1 if the chunk's hint does not fit. */
  int find(int size, int alignment) {
    if (!hint.fits(size, alignment)) {
      return -1;
    }
    // The start of the free run that reaches the present block from the left.
    int runStart = blocks[firstOpenBlock].start;
    for (int i = firstOpenBlock; i < blocks.length; i++) {
      Block block = blocks[i];
      int first = Bitmap.alignUp(runStart, alignment);
      if (size <= block.start + block.leftFree - first) {
        return first;
      }
      if (!block.isEmpty()) {
        if (block.fits(size, alignment)) {
          return block.firstFit(allocated, size, alignment);
        }
        runStart = block.end - block.rightFree;
      }
    }
    throw new IllegalStateException("The chunk's hint names a run that no block has");
  }

  /** Takes a range that is wholly free. */
  void take(int first, int end) {
    allocated.flip(first, end);
    for (int i = first / blockUnits; i < blocks.length && blocks[i].start < end; i++) {
      Block block = blocks[i];
      block.taken(allocated, Math.max(first, block.start), Math.min(end, block.end));
      blocksInUse.set(i);
    }
    while (firstOpenBlock < blocks.length && blocks[firstOpenBlock].longest == 0) {
      firstOpenBlock++;
    }
    if (!hint.cut(first, end)) {
      rescanBlocks();
    }
  }

  /** Frees a range that is wholly taken. */
  void free(int first, int end) {
    allocated.flip(first, end);
    int head = first / blockUnits;
    int tail = end <= blocks[head].end ? head : (end - 1) / blockUnits;
    int runStart = blocks[head].runStartBefore(allocated, first);
    int runEnd = blocks[tail].runEndAfter(allocated, end);
    for (int i = head; i <= tail; i++) {
      Block block = blocks[i];
      block.freed(Math.max(runStart, block.start), Math.min(runEnd, block.end));
      if (block.isEmpty()) {
        blocksInUse.clear(i);
      }
    }
    firstOpenBlock = Math.min(firstOpenBlock, head);
    hint.offer(
        runStart == blocks[head].start ? runStartBeforeBlock(head) : runStart,
        runEnd == blocks[tail].end ? runEndAfterBlock(tail) : runEnd);
  }

  /** Throws {@link IllegalStateException} if a hint differs from what the bits say. */
  void validate() {
    for (int i = 0; i < blocks.length; i++) {
      Block block = blocks[i];
      if (!block.isExact(allocated)
          || blocksInUse.get(i) == block.isEmpty()
          || (i < firstOpenBlock && block.longest > 0)) {
        throw new IllegalStateException("The hints of block " + i + " contradict the map");
      }
    }
    if (!hint.agreesWith(new Block(allocated, 0, units))) {
      throw new IllegalStateException("The chunk's hint contradicts the map");
    }
  }

  private int runStartBeforeBlock(int index) {
    int inUse = blocksInUse.lastSet(0, index);
    return inUse < 0 ? 0 : blocks[inUse].end - blocks[inUse].rightFree;
  }

  private int runEndAfterBlock(int index) {
    int inUse = blocksInUse.nextSet(index + 1, blocks.length);
    return inUse == blocks.length ? units : blocks[inUse].start + blocks[inUse].leftFree;
  }

  /** Rebuilds the chunk's hint from those of the blocks, without reading the map. */
  private void rescanBlocks() {
    hint.forgetRuns();
    int runStart = 0;
    for (Block block : blocks) {
      if (block.isEmpty()) {
        continue;
      }
      hint.offer(runStart, block.start + block.leftFree);
      runStart = block.end - block.rightFree;
      int longestEnd = block.longestStart + block.longest;
      // A run at an edge is offered whole, together with its parts in other blocks.
      if (block.longestStart > block.start && longestEnd < block.end) {
        hint.offer(block.longestStart, longestEnd);
      }
      hint.runnerUp = Math.max(hint.runnerUp, block.runnerUp);
    }
    hint.offer(runStart, units);
  }
}
