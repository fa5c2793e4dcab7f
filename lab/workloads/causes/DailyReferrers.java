import static org.apache.spark.sql.functions.sum;

import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** One day's views by referrer. Fault: inferring the JSON's schema reads every day. */
public class DailyReferrers {
  public static void main(String[] args) {
    Job job = new Job(args);
    try (SparkSession spark = SparkSession.builder().appName("daily referrers").getOrCreate()) {
      DataFrameReader reader = spark.read();
      if (job.isFixed()) reader = reader.schema(Job.PAGE_VIEW_SCHEMA);
      Dataset<Row> views = reader.json(job.path("page_views")).where("day = 24");
      job.report(views.groupBy("referrer").agg(sum("seconds_on_page")).collectAsList());
    }
  }
}
