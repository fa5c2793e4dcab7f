import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.length;
import static org.apache.spark.sql.functions.max;
import static org.apache.spark.sql.functions.month;
import static org.apache.spark.sql.functions.sum;

import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Review scores by month. Fault: the input is one multi-line CSV file, which one task must read. */
public class ReviewScores {
  static final String SCHEMA = "product_id INT, stars INT, posted_at TIMESTAMP, body STRING";

  public static void main(String[] args) {
    Job job = new Job(args);
    try (SparkSession spark = SparkSession.builder().appName("review scores").getOrCreate()) {
      Dataset<Row> reviews =
          job.isFixed()
              ? spark.read().parquet(job.path("reviews"))
              : spark.read().schema(SCHEMA).option("multiLine", true).csv(job.path("exports/reviews"));
      job.report(reviews.groupBy(month(col("posted_at"))).agg(sum("stars"), max(length(col("body")))).collectAsList());
    }
  }
}
