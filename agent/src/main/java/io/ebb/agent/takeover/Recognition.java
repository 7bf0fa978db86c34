package io.ebb.agent.takeover;

import io.ebb.agent.rewrite.Netty;

/** Checks that a Netty is one that Ebb supports, and that all its allocators were rewritten. */
final class Recognition {
  private Recognition() {}

  /** Throws {@link UnsupportedOperationException}, with the reason, if not. */
  static void check(Netty netty) {
    Class<?> pooled = netty.find(Netty.POOLED);
    Class<?> adaptive = netty.find(Netty.ADAPTIVE);
    for (Class<?> allocator : new Class<?>[] {pooled, adaptive}) {
      // One from another loader belongs to another Netty, which this one only partly hides.
      if (allocator != null
          && allocator.getClassLoader() == netty.loader()
          && Netty.addedField(allocator, Netty.DIRECT_FIELD) == null) {
        throw new UnsupportedOperationException(allocator.getName() + " was not rewritten");
      }
    }
    boolean hasAdaptive = adaptive != null && adaptive.getClassLoader() == netty.loader();
    if (!hasAdaptive && !isAtLeast4177(netty)) {
      throw new UnsupportedOperationException("Ebb needs Netty 4.1.77 or later");
    }
  }

  /**
   * Shading loses Netty's record of its version, so this goes by a method that 4.1.77 added. It
   * need only last until 4.1.110, which brought the adaptive allocator.
   */
  private static boolean isAtLeast4177(Netty netty) {
    Class<?> platform = netty.find(Netty.PLATFORM + "0");
    try {
      return platform != null
          && platform.getDeclaredMethod("safeConstructPutInt", Object.class, long.class, int.class)
              != null;
    } catch (NoSuchMethodException e) {
      return false;
    }
  }
}
