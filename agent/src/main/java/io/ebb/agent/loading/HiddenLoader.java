package io.ebb.agent.loading;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URISyntaxException;
import java.net.URL;
import java.security.ProtectionDomain;
import java.util.List;
import java.util.jar.JarFile;
import java.util.zip.ZipEntry;
import org.jspecify.annotations.Nullable;

/**
 * Defines the classes that the jar hides, each when it is first used. Apart from what a subclass
 * sends elsewhere it sees only the JDK, so no version that an application brings can get in.
 */
abstract class HiddenLoader extends ClassLoader {
  /** Kept here, since a security manager refuses {@code getParent()} on an application's call. */
  static final ClassLoader JDK = getPlatformClassLoader();

  private static final String FOLDER = "META-INF/ebb/";
  private static final ProtectionDomain DOMAIN = HiddenLoader.class.getProtectionDomain();

  /** Open for good, so that replacing the file under a running JVM mixes no versions. */
  private static final JarFile JAR = openJar();

  static {
    registerAsParallelCapable();
  }

  HiddenLoader(String name) {
    super(name, JDK);
  }

  private static JarFile openJar() {
    try {
      return new JarFile(new File(DOMAIN.getCodeSource().getLocation().toURI()), false);
    } catch (IOException | URISyntaxException e) {
      throw new IllegalStateException("The agent can't read its own jar", e);
    }
  }

  /** Returns the class file as this loader wants it. */
  abstract byte[] adapt(String name, byte[] bytes);

  /** Returns the hidden class of that name, without asking the parent first. */
  final Class<?> own(String name) throws ClassNotFoundException {
    synchronized (getClassLoadingLock(name)) {
      Class<?> loaded = findLoadedClass(name);
      if (loaded != null) {
        return loaded;
      }
      byte[] bytes = adapt(name, read(name));
      return defineClass(name, bytes, 0, bytes.length, DOMAIN);
    }
  }

  /** The hidden classes whose names start so. */
  static List<String> namesBelow(String prefix) {
    String folder = FOLDER + prefix.replace('.', '/');
    return JAR.stream()
        .map(ZipEntry::getName)
        .filter(file -> file.startsWith(folder) && file.endsWith(".class"))
        .map(file -> file.substring(FOLDER.length(), file.lastIndexOf('.')).replace('/', '.'))
        .toList();
  }

  static byte[] read(String name) throws ClassNotFoundException {
    ZipEntry entry = JAR.getEntry(FOLDER + name.replace('.', '/') + ".class");
    if (entry == null) {
      throw new ClassNotFoundException(name);
    }
    try (InputStream in = JAR.getInputStream(entry)) {
      return in.readAllBytes();
    } catch (IOException e) {
      throw new ClassNotFoundException(name, e);
    }
  }

  /** JNA finds its native library this way. */
  @Override
  public final @Nullable URL getResource(String name) {
    return HiddenLoader.class.getResource("/" + FOLDER + name);
  }
}
