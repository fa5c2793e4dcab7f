import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;

/** Makes a topic, and writes numbered records to it at a steady rate. See Feed in kafka.ts for the arguments. */
public class Produce {
  public static void main(String[] args) throws Exception {
    Map<String, Object> settings = Map.of("bootstrap.servers", args[0], "linger.ms", "20");
    String topic = args[1];
    int partitions = Integer.parseInt(args[2]);
    double rate = Double.parseDouble(args[3]);
    long backlog = Long.parseLong(args[4]);
    double hotShare = Double.parseDouble(args[5]);
    try (Admin admin = Admin.create(settings)) {
      admin.createTopics(List.of(new NewTopic(topic, partitions, (short) 1))).all().get();
    }
    Random random = new Random(1);
    try (var producer = new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer())) {
      long sent = 0;
      long start = 0;
      while (true) {
        long due = backlog + (start == 0 ? 0 : (long) (rate * (System.currentTimeMillis() - start) / 1000));
        for (; sent < due; sent++) {
          int partition = random.nextDouble() < hotShare ? 0 : (int) (sent % partitions);
          producer.send(new ProducerRecord<>(topic, partition, null, Long.toString(sent)));
        }
        if (start == 0) {
          producer.flush();
          System.out.println("READY");
          while (!Files.exists(Path.of(args[6]))) Thread.sleep(50);
          start = System.currentTimeMillis();
        }
        Thread.sleep(50);
      }
    }
  }
}
