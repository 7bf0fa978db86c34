package io.ebb.agent.command.attach;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.attribute.PosixFilePermission.GROUP_WRITE;
import static java.nio.file.attribute.PosixFilePermission.OTHERS_WRITE;
import static java.nio.file.attribute.PosixFilePermissions.asFileAttribute;

import java.io.Closeable;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.Arrays;
import java.util.Collections;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Where the command meets the probe: a folder in the target's {@code /tmp} that only our user can
 * write, with the probe's jar and a Unix domain socket.
 *
 * <p>The socket's file goes on {@link #close}. The jar stays, under one name for each version: it
 * is on the target's class path for good, where each new name would cost an open file.
 */
final class Rendezvous implements Closeable {
  private final Target target;
  private final Path jar;
  private final Path socket;
  private final ServerSocketChannel listener;

  Rendezvous(Target target) throws IOException {
    this.target = target;
    jar = install(ProbeJar.bytes(), target.tmp());
    socket = jar.resolveSibling(Long.toHexString(ThreadLocalRandom.current().nextLong()));
    socket.toFile().deleteOnExit();
    listener = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    try {
      listener.bind(UnixDomainSocketAddress.of(socket)).configureBlocking(false);
      if (isPosix(socket)) {
        Files.setPosixFilePermissions(socket, PosixFilePermissions.fromString("rw-------"));
      }
      if (target.foreignUser() != null) {
        Files.setAttribute(socket, "unix:uid", target.foreignUser(), NOFOLLOW_LINKS);
      }
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  private static Path install(byte[] probe, Path tmp) throws IOException {
    // A new file also says who we are, even for a user id that has no name.
    Path staged = Files.createTempFile(tmp, ".ebb_attach", ".new");
    try {
      Path folder = ownFolder(tmp, Files.getOwner(staged, NOFOLLOW_LINKS));
      Path jar = folder.resolve("probe-%08x.jar".formatted(Arrays.hashCode(probe)));
      if (!Files.isRegularFile(jar, NOFOLLOW_LINKS)
          || Files.size(jar) != probe.length
          || !Arrays.equals(Files.readAllBytes(jar), probe)) {
        Files.write(staged, probe, NOFOLLOW_LINKS);
        permit(staged, "rw-r--r--");
        Files.move(staged, jar, ATOMIC_MOVE);
      }
      return jar;
    } finally {
      Files.deleteIfExists(staged);
    }
  }

  /** Anyone can take a name in {@code /tmp} first, so this goes on until a name is ours. */
  private static Path ownFolder(Path tmp, UserPrincipal user) throws IOException {
    String name = ".ebb_attach_" + user.getName().replaceAll("[^\\w.-]", "_");
    Path folder = tmp.resolve(name);
    for (int number = 2; !create(folder) && !isOnlyFor(user, folder); number++) {
      folder = tmp.resolve(name + "-" + number);
    }
    return folder;
  }

  /** False if the name is taken. */
  private static boolean create(Path folder) throws IOException {
    try {
      if (isPosix(folder)) { // Whatever the umask, there is no moment when others can write.
        Files.createDirectory(
            folder, asFileAttribute(PosixFilePermissions.fromString("rwx------")));
      } else {
        Files.createDirectory(folder);
      }
    } catch (FileAlreadyExistsException taken) {
      return false;
    }
    // Others may pass through, because root's target may be another user's.
    permit(folder, "rwx--x--x");
    return true;
  }

  /** Whoever can write in the folder could have the target run their code. */
  private static boolean isOnlyFor(UserPrincipal user, Path folder) throws IOException {
    // The owner comes first: what is ours, nobody else can swap between the checks.
    return Files.getOwner(folder, NOFOLLOW_LINKS).equals(user)
        && Files.isDirectory(folder, NOFOLLOW_LINKS)
        && !othersCanWrite(folder);
  }

  private static boolean othersCanWrite(Path path) throws IOException {
    PosixFileAttributeView view = posix(path);
    return view != null
        && !Collections.disjoint(
            view.readAttributes().permissions(), Set.of(GROUP_WRITE, OTHERS_WRITE));
  }

  private static void permit(Path path, String permissions) throws IOException {
    PosixFileAttributeView view = posix(path);
    if (view != null) {
      view.setPermissions(PosixFilePermissions.fromString(permissions));
    }
  }

  private static boolean isPosix(Path path) {
    return posix(path) != null;
  }

  private static @Nullable PosixFileAttributeView posix(Path path) {
    return Files.getFileAttributeView(path, PosixFileAttributeView.class, NOFOLLOW_LINKS);
  }

  String jarInTarget() {
    return inTarget(jar);
  }

  String socketInTarget() {
    return inTarget(socket);
  }

  private String inTarget(Path path) {
    return target.ownTmp().resolve(target.tmp().relativize(path)).toString();
  }

  /** The probe's connection, which it makes before its loading returns. */
  SocketChannel accept() throws IOException {
    SocketChannel connection = listener.accept();
    if (connection == null) {
      throw new IOException("it couldn't connect to " + socketInTarget());
    }
    return connection;
  }

  @Override
  public void close() throws IOException {
    try (listener) {
      Files.deleteIfExists(socket);
    }
  }
}
