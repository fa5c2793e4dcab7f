import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.max;

import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** One currency's highest rate at each hour. Fault: `unionByName` in a loop builds a plan with a branch for every day. */
public class PeakRates {
  static final int DAYS = 120;

  public static void main(String[] args) {
    Job job = new Job(args);
    try (SparkSession spark = SparkSession.builder().appName("peak rates").getOrCreate()) {
      // Given once, so that no day's read starts a job to find it.
      StructType schema = spark.read().parquet(job.path("exchange_rates/day=1")).schema();
      DataFrameReader reader = spark.read().schema(schema);
      Dataset<Row> rates;
      if (job.isFixed()) {
        rates = reader.parquet(job.path("exchange_rates")).where(col("day").leq(DAYS));
      } else {
        rates = reader.parquet(job.path("exchange_rates/day=1"));
        for (int day = 2; day <= DAYS; day++) {
          rates = rates.unionByName(reader.parquet(job.path("exchange_rates/day=" + day)));
        }
      }
      job.report(rates.groupBy("hour").agg(max("rate_7")).collectAsList());
    }
  }
}
