package io.ebb.jmx;

import io.ebb.EbbAllocator;
import java.lang.management.ManagementFactory;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import javax.management.InstanceAlreadyExistsException;
import javax.management.InstanceNotFoundException;
import javax.management.JMException;
import javax.management.ObjectName;

/**
 * The registration of an allocator's {@link EbbAllocatorMXBean} with the platform MBean server.
 *
 * <pre>{@code EbbJmx registration = EbbJmx.register(allocator, "proxy");}</pre>
 *
 * <p>The server keeps the allocator, and so its class loader, alive until the registration is
 * closed. Closing the allocator does not close the registration.
 */
@SuppressWarnings("exports") // JMX is optional, so only its users should have to read it.
public final class EbbJmx implements AutoCloseable {
  private static final Pattern NEEDS_QUOTES = Pattern.compile("[,=:\"*?\\n]");

  private final ObjectName objectName;
  private final AtomicBoolean closed = new AtomicBoolean();

  private EbbJmx(ObjectName objectName) {
    this.objectName = objectName;
  }

  /**
   * Registers the allocator as {@code io.ebb:type=EbbAllocator,name=<name>}.
   *
   * @param name any text that is not blank; it is quoted if JMX requires that
   * @throws IllegalArgumentException if the name is blank or in use
   */
  public static EbbJmx register(EbbAllocator allocator, String name) {
    Objects.requireNonNull(allocator, "allocator");
    if (Objects.requireNonNull(name, "name").isBlank()) {
      throw new IllegalArgumentException("The JMX name is blank; pass one such as \"default\"");
    }
    String value = NEEDS_QUOTES.matcher(name).find() ? ObjectName.quote(name) : name;
    String fullName = "io.ebb:type=EbbAllocator,name=" + value;
    try {
      ObjectName objectName = new ObjectName(fullName);
      ManagementFactory.getPlatformMBeanServer()
          .registerMBean(new AllocatorBean(allocator), objectName);
      return new EbbJmx(objectName);
    } catch (InstanceAlreadyExistsException e) {
      throw new IllegalArgumentException(
          fullName + " is registered already; close that registration or pass another name", e);
    } catch (JMException e) {
      throw new IllegalStateException("Cannot register " + fullName, e);
    }
  }

  /** Returns the name under which clients find the allocator. */
  public ObjectName objectName() {
    return objectName;
  }

  /** Unregisters the MXBean and leaves the allocator open. Later calls do nothing. */
  @Override
  public void close() {
    // By a second call, the name may belong to another registration.
    if (closed.getAndSet(true)) {
      return;
    }
    try {
      ManagementFactory.getPlatformMBeanServer().unregisterMBean(objectName);
    } catch (InstanceNotFoundException ignored) {
      // A JMX client unregistered it first.
    } catch (JMException e) {
      throw new IllegalStateException("Cannot unregister " + objectName, e);
    }
  }
}
