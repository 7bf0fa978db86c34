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
    return new Region(new byte[size]);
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
