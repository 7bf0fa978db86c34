package io.ebb.internal.page;

/**
 * Empty resident bytes that a sweep left.
 *
 * @param recurring the part on pages that waves keep needing
 * @param kept the part of that which would otherwise have been due
 */
public record Spare(long waiting, long recurring, long kept) {
  public static final Spare NONE = new Spare(0, 0, 0);

  public Spare plus(Spare other) {
    return new Spare(waiting + other.waiting, recurring + other.recurring, kept + other.kept);
  }
}
