package io.ebb.agent.programs;

import java.io.File;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;

/** Runs a main class in a loader of its own, as a fat jar does. Takes a class path and the name. */
public final class NestedProgram {
  private NestedProgram() {}

  public static void main(String[] args) throws Exception {
    ClassLoader loader = loaderFor(args[0]);
    Thread.currentThread().setContextClassLoader(loader);
    Object noArguments = new String[0];
    loader.loadClass(args[1]).getMethod("main", String[].class).invoke(null, noArguments);
  }

  /** A loader that can't see the JVM's class path. */
  static URLClassLoader loaderFor(String classPath) throws MalformedURLException {
    List<URL> urls = new ArrayList<>();
    for (String entry : classPath.split(File.pathSeparator, -1)) {
      urls.add(new File(entry).toURI().toURL());
    }
    return new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
  }
}
