import java.util.List;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.storage.StorageLevel;

/** Reports on orders and on shipping. Fault: each part builds the same RDD, and each action computes it again. */
public class OrderStatistics {
  static JavaRDD<Order> loadOrders(JavaSparkContext sc, Job job) {
    return sc.textFile(job.path("exports/orders/month=0[1-2]")).map(Order::parse);
  }

  public static void main(String[] args) {
    Job job = new Job(args);
    try (JavaSparkContext sc = new JavaSparkContext(new SparkConf().setAppName("order statistics"))) {
      JavaRDD<Order> orders = loadOrders(sc, job);
      if (job.isFixed()) orders.persist(StorageLevel.MEMORY_AND_DISK_SER());
      job.report(List.of(orders.map(order -> order.cents).reduce(Long::sum)));
      job.report(orders.map(order -> order.channel).countByValue().entrySet());

      JavaRDD<Order> shipments = job.isFixed() ? orders : loadOrders(sc, job);
      job.report(shipments.map(order -> order.carrier).countByValue().entrySet());
      job.report(List.of(shipments.filter(order -> order.carrier.equals("courier") && order.cents < 500).count()));
    }
  }
}
