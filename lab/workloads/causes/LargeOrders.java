import java.util.List;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;

/** Reports on large orders. Fault: the cache is dropped after the first of four actions. */
public class LargeOrders {
  public static void main(String[] args) {
    Job job = new Job(args);
    try (JavaSparkContext sc = new JavaSparkContext(new SparkConf().setAppName("large orders"))) {
      JavaRDD<Order> orders = sc.textFile(job.path("exports/orders/month=0[1-2]")).map(Order::parse);
      JavaRDD<Order> large = orders.filter(order -> order.cents > 8000).cache();
      job.report(List.of(large.count()));
      if (!job.isFixed()) large.unpersist();
      job.report(large.map(order -> order.channel).countByValue().entrySet());
      job.report(large.map(order -> order.carrier).countByValue().entrySet());
      job.report(large.map(order -> order.storeId).countByValue().entrySet());
      if (job.isFixed()) large.unpersist();
    }
  }
}
