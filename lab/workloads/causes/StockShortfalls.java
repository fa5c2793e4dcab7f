import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Where stock falls short of gold customers' orders. Fault: the join that drops 99.5% of the rows comes last. */
public class StockShortfalls {
  public static void main(String[] args) {
    Job job = new Job(args);
    try (SparkSession spark = SparkSession.builder().appName("stock shortfalls").getOrCreate()) {
      Dataset<Row> orders = spark.read().parquet(job.path("orders"));
      Dataset<Row> inventory = spark.read().parquet(job.path("inventory"));
      Dataset<Row> warehouses = spark.read().parquet(job.path("warehouses"));
      Dataset<Row> products = spark.read().parquet(job.path("products"));
      Dataset<Row> goldCustomers = spark.read().parquet(job.path("customers")).where("tier = 'gold'");

      if (job.isFixed()) orders = orders.join(goldCustomers, "customer_id");
      Dataset<Row> stock =
          orders.join(inventory, "product_id").join(warehouses, "warehouse_id").join(products, "product_id");
      if (!job.isFixed()) stock = stock.join(goldCustomers, "customer_id");
      job.report(stock.where("on_hand < quantity * 100").groupBy("state", "category").count().collectAsList());
    }
  }
}
