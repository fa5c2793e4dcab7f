import static org.apache.spark.sql.functions.max;
import static org.apache.spark.sql.functions.sum;

import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.SparkSession;

/** Income by branch, from a database. Fault: one task reads the whole table. */
public class BranchIncome {
  static final String TABLE = "loan_payments";

  public static void main(String[] args) {
    Job job = new Job(args);
    try (SparkSession spark = SparkSession.builder().appName("branch income").getOrCreate()) {
      DataFrameReader reader =
          spark.read().format("jdbc").option("url", "jdbc:derby:" + job.path("lending")).option("dbtable", TABLE);
      if (job.isFixed()) {
        reader.option("partitionColumn", "loan_id").option("numPartitions", 4);
        reader.option("lowerBound", 0).option("upperBound", 10_000);
      }
      job.report(reader.load().groupBy("branch_id").agg(sum("cents"), max("instalment")).collectAsList());
    }
  }
}
