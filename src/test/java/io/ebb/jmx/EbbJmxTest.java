package io.ebb.jmx;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ebb.EbbAllocator;
import io.ebb.EbbMetric;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.io.Serializable;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Method;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.rmi.server.RMIClientSocketFactory;
import java.rmi.server.RMIServerSocketFactory;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.management.JMX;
import javax.management.MBeanAttributeInfo;
import javax.management.MBeanServerConnection;
import javax.management.ObjectName;
import javax.management.remote.JMXConnector;
import javax.management.remote.JMXConnectorServer;
import javax.management.remote.JMXConnectorServerFactory;
import javax.management.remote.JMXServiceURL;
import javax.management.remote.rmi.RMIConnectorServer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Talks to the MXBean as an operator's tool would: through an RMI connector, here on loopback. */
class EbbJmxTest {
  private static final int MIB = 1 << 20;

  private static JMXConnectorServer server;
  private static JMXConnector connector;
  private static MBeanServerConnection client;

  private final EbbAllocator allocator =
      EbbAllocator.builder().maxDirectMemory(64 * MIB).releaseDelayOff().build();
  private final EbbJmx registration = EbbJmx.register(allocator, "test");
  private final ObjectName name = registration.objectName();

  private record Loopback()
      implements RMIClientSocketFactory, RMIServerSocketFactory, Serializable {
    @Override
    public Socket createSocket(String host, int port) throws IOException {
      return new Socket(InetAddress.getLoopbackAddress(), port);
    }

    @Override
    public ServerSocket createServerSocket(int port) throws IOException {
      return new ServerSocket(port, 0, InetAddress.getLoopbackAddress());
    }
  }

  @BeforeAll
  static void connect() throws IOException {
    server =
        JMXConnectorServerFactory.newJMXConnectorServer(
            new JMXServiceURL("service:jmx:rmi://localhost"),
            Map.of(
                RMIConnectorServer.RMI_CLIENT_SOCKET_FACTORY_ATTRIBUTE, new Loopback(),
                RMIConnectorServer.RMI_SERVER_SOCKET_FACTORY_ATTRIBUTE, new Loopback()),
            ManagementFactory.getPlatformMBeanServer());
    server.start();
    connector = server.toJMXConnector(null);
    connector.connect();
    client = connector.getMBeanServerConnection();
  }

  @AfterAll
  static void disconnect() throws IOException {
    connector.close();
    server.stop();
  }

  @AfterEach
  void close() {
    registration.close();
    allocator.close();
  }

  @Test
  void theAttributesAreExactlyTheMetrics() throws Exception {
    // Different counts of each, so that two swapped attributes show.
    churn(5 * MIB, 3);
    churn(MIB, 5);
    allocator.trim();
    assertThatThrownBy(() -> allocator.directBuffer(65 * MIB)).isInstanceOf(OutOfMemoryError.class);
    churn(100, 7);
    List<ByteBuf> live = List.of(allocator.directBuffer(1000), allocator.heapBuffer(200_000));

    Map<String, Object> metrics = new HashMap<>();
    for (Method method : EbbMetric.class.getMethods()) {
      if (method.getReturnType() == long.class) {
        String key = method.getName();
        metrics.put(
            Character.toUpperCase(key.charAt(0)) + key.substring(1),
            method.invoke(allocator.metric()));
      }
    }
    Map<String, Object> attributes = new HashMap<>();
    for (MBeanAttributeInfo attribute : client.getMBeanInfo(name).getAttributes()) {
      attributes.put(attribute.getName(), client.getAttribute(name, attribute.getName()));
    }
    assertThat(attributes).isEqualTo(metrics).containsEntry("LiveBytes", 201_000L);
    live.forEach(ByteBuf::release);
  }

  @Test
  void trimGivesMemoryBack() {
    EbbAllocatorMXBean bean = JMX.newMXBeanProxy(client, name, EbbAllocatorMXBean.class);
    churn(MIB, 1);
    long before = bean.getUsedDirectMemory();
    assertThat(bean.trim()).isGreaterThanOrEqualTo(MIB);
    assertThat(bean.getUsedDirectMemory()).isLessThanOrEqualTo(before - MIB);
  }

  @Test
  void reportsArriveAsText() throws Exception {
    assertThat(client.invoke(name, "dumpStats", null, null)).isEqualTo(allocator.dumpStats());
    assertThat(client.invoke(name, "leakReport", null, null))
        .isEqualTo(allocator.leakReport().toString());
  }

  @Test
  void closingUnregistersOnceAndFreesTheName() throws Exception {
    assertThat(name).isEqualTo(new ObjectName("io.ebb:type=EbbAllocator,name=test"));
    registration.close();
    assertThat(client.isRegistered(name)).isFalse();
    try (EbbJmx successor = EbbJmx.register(allocator, "test")) {
      registration.close();
      assertThat(client.isRegistered(successor.objectName())).isTrue();
    }
  }

  @Test
  void aNameThatIsBlankOrInUseIsRefused() {
    assertThatIllegalArgumentException().isThrownBy(() -> EbbJmx.register(allocator, " "));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> EbbJmx.register(allocator, "test"))
        .withMessageContaining("name=test is registered already");
  }

  @Test
  void aNameWithJmxSyntaxStaysOneValue() {
    String odd = "a,type=b:\"*?\n";
    try (EbbJmx other = EbbJmx.register(allocator, odd)) {
      assertThat(ObjectName.unquote(other.objectName().getKeyProperty("name"))).isEqualTo(odd);
    }
  }

  private void churn(int size, int times) {
    for (int i = 0; i < times; i++) {
      allocator.directBuffer(size).release();
    }
  }
}
