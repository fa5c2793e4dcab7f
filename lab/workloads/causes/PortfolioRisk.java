import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import scala.Tuple2;

/** Simulates each portfolio's worst loss. Fault: one partition, so dynamic allocation gives up the second executor. */
public class PortfolioRisk {
  static final int DAYS = 250;
  static final int TRIALS = 12_000;

  static Tuple2<Integer, Long> worstLoss(int portfolio) {
    Random market = new Random(portfolio);
    double worst = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
      double year = 0;
      for (int day = 0; day < DAYS; day++) year += 100 * market.nextGaussian();
      worst = Math.min(worst, year);
    }
    return new Tuple2<>(portfolio, Math.round(worst));
  }

  public static void main(String[] args) {
    Job job = new Job(args);
    try (JavaSparkContext sc = new JavaSparkContext(new SparkConf().setAppName("portfolio risk"))) {
      List<Integer> portfolios = IntStream.range(0, 200).boxed().toList();
      job.report(sc.parallelize(portfolios, job.isFixed() ? 8 : 1).map(PortfolioRisk::worstLoss).collect());
    }
  }
}
