package example;

import jakarta.jms.ConnectionFactory;
import jakarta.jms.JMSConsumer;
import jakarta.jms.JMSContext;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.apache.activemq.artemis.core.config.Configuration;
import org.apache.activemq.artemis.core.config.impl.ConfigurationImpl;
import org.apache.activemq.artemis.core.server.JournalType;
import org.apache.activemq.artemis.core.server.embedded.EmbeddedActiveMQ;
import org.apache.activemq.artemis.jms.client.ActiveMQConnectionFactory;

/**
 * A broker with durable queues, each with a producer and a consumer on connections of their own.
 * Artemis streams a message of more than 100 KiB as a large one.
 */
public final class ArtemisQueues {
  private static final int QUEUES = 8;
  private static final int SLOW_QUEUE = 0;

  private ArtemisQueues() {}

  public static void main(String[] args) throws Exception {
    Workload workload = new Workload(args);
    String url = "tcp://127.0.0.1:" + workload.port;
    Configuration configuration =
        new ConfigurationImpl()
            .addAcceptorConfiguration("tcp", url)
            .setJMXManagementEnabled(false)
            .setSecurityEnabled(false)
            .setJournalType(JournalType.NIO);
    configuration.setBrokerInstance(workload.folder.toFile());
    new EmbeddedActiveMQ().setConfiguration(configuration).start();

    ConnectionFactory broker = new ActiveMQConnectionFactory(url);
    ExecutorService threads = Executors.newCachedThreadPool();
    workload.lead(
        batch -> {
          List<Future<?>> clients = new ArrayList<>();
          for (int queue = 0; queue < QUEUES; queue++) {
            clients.add(threads.submit(producer(broker, queue, batch)));
            clients.add(threads.submit(consumer(broker, queue, batch)));
          }
          for (Future<?> client : clients) {
            client.get();
          }
        });
  }

  private static Callable<Void> producer(ConnectionFactory broker, int queue, Batch batch) {
    return () -> {
      try (JMSContext jms = broker.createContext()) {
        for (int i = queue; i < batch.count(); i += QUEUES) {
          jms.createProducer().send(jms.createQueue("queue-" + queue), batch.payload(i));
        }
        return null;
      }
    };
  }

  private static Callable<Void> consumer(ConnectionFactory broker, int queue, Batch batch) {
    return () -> {
      try (JMSContext jms = broker.createContext()) {
        JMSConsumer consumer = jms.createConsumer(jms.createQueue("queue-" + queue));
        for (int i = queue; i < batch.count(); i += QUEUES) {
          Thread.sleep(queue == SLOW_QUEUE ? 50 : 0);
          batch.check(i, consumer.receiveBody(byte[].class));
        }
        return null;
      }
    };
  }
}
