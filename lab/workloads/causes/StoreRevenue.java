import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import scala.Tuple2;

/** Revenue by store. Fault: it splits every line of a CSV export to use two fields of sixteen. */
public class StoreRevenue {
  public static void main(String[] args) {
    Job job = new Job(args);
    try (SparkSession spark = SparkSession.builder().appName("store revenue").getOrCreate()) {
      JavaPairRDD<Integer, Long> sales;
      if (job.isFixed()) {
        Dataset<Row> orders = spark.read().parquet(job.path("orders/month=0[1-8]")).select("store_id", "cents");
        sales = orders.javaRDD().mapToPair(order -> new Tuple2<>(order.getInt(0), (long) order.getInt(1)));
      } else {
        JavaSparkContext sc = new JavaSparkContext(spark.sparkContext());
        JavaRDD<Order> orders = sc.textFile(job.path("exports/orders/month=0[1-8]")).map(Order::parse);
        sales = orders.mapToPair(order -> new Tuple2<>(order.storeId, order.cents));
      }
      job.report(sales.reduceByKey(Long::sum).collect());
    }
  }
}
