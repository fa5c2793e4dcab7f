import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.max;

import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Each currency's highest rate. Fault: `union` in a loop builds a plan with a branch for every day. */
public class PeakRates {
  static final int DAYS = 250;

  public static void main(String[] args) {
    Job job = new Job(args);
    try (SparkSession spark = SparkSession.builder().appName("peak rates").getOrCreate()) {
      DataFrameReader reader = spark.read().schema("currency_id INT, rate_ppm LONG");
      Dataset<Row> rates;
      if (job.isFixed()) {
        rates = reader.parquet(job.path("exchange_rates")).where(col("day").leq(DAYS));
      } else {
        rates = reader.parquet(job.path("exchange_rates/day=1"));
        for (int day = 2; day <= DAYS; day++) {
          rates = rates.union(reader.parquet(job.path("exchange_rates/day=" + day)));
        }
      }
      job.report(rates.groupBy("currency_id").agg(max("rate_ppm")).collectAsList());
    }
  }
}
