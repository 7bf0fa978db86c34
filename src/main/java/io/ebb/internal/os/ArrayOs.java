package io.ebb.internal.os;

/** Arrays, for heap buffers. A region goes back only as a whole, when it is collected. */
public final class ArrayOs implements Os {
  @Override
  public int pageSize() {
    return Pages.NOMINAL_SIZE;
  }

  @Override
  public boolean givesPagesBack() {
    return false;
  }

  @Override
  public boolean isJavaHeap() {
    return true;
  }

  @Override
  public Region map(int size) {
    Pages.checkSize(size);
    // One byte more than any buffer gets. ByteBufUtil.getBytes and its like hand out an array that
    // a buffer fills exactly, without a copy, and their callers keep it after the release.
    return new Region(new byte[size + 1], size);
  }

  @Override
  public boolean giveBack(Region region, int firstPage, int pages) {
    Pages.checkRange(region, firstPage, pages, pageSize());
    return false;
  }

  @Override
  public String description() {
    return "the Java heap";
  }
}
