package io.ebb.agent.loading;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import org.jspecify.annotations.Nullable;

/** Holds one copy of the library and JCTools, linked to the Netty in a loader and a package. */
final class CopyLoader extends HiddenLoader {
  /** The library's locks look for it, to wait in a way that it allows. */
  private static final String BLOCK_HOUND = "reactor.blockhound.BlockHound";

  private final ProcessLoader process;
  private final @Nullable ClassLoader nettyLoader;
  private final String nettyPrefix;
  private final @Nullable Relocation relocation;

  static {
    registerAsParallelCapable();
  }

  CopyLoader(ProcessLoader process, @Nullable ClassLoader nettyLoader, String nettyRoot) {
    super("ebb");
    this.process = process;
    this.nettyLoader = nettyLoader;
    nettyPrefix = nettyRoot + ".";
    relocation = nettyRoot.equals("io.netty") ? null : new Relocation(nettyRoot);
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    if (ProcessLoader.holds(name)) {
      return process.own(name);
    }
    if (name.startsWith(nettyPrefix) || name.equals(BLOCK_HOUND)) {
      return Class.forName(name, false, nettyLoader);
    }
    return name.startsWith("io.ebb.") || name.startsWith("org.jctools.")
        ? own(name)
        : JDK.loadClass(name);
  }

  @Override
  byte[] adapt(String name, byte[] bytes) {
    // Most classes never mention Netty, and looking is far quicker than remapping.
    return relocation != null && new String(bytes, ISO_8859_1).contains("netty")
        ? Relocation.apply(relocation, bytes)
        : bytes;
  }
}
