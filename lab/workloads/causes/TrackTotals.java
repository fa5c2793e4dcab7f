import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaSparkContext;
import scala.Tuple2;

/** Listening time by track. Fault: `groupByKey` shuffles every play, only to add them up. */
public class TrackTotals {
  static long total(Iterable<Long> plays) {
    long total = 0;
    for (long seconds : plays) total += seconds;
    return total;
  }

  public static void main(String[] args) {
    Job job = new Job(args);
    try (JavaSparkContext sc = new JavaSparkContext(new SparkConf().setAppName("track totals"))) {
      JavaPairRDD<String, Long> plays =
          sc.textFile(job.path("plays/hour=[01]*"))
              .map(line -> line.split(","))
              .mapToPair(fields -> new Tuple2<>(fields[1], Long.parseLong(fields[2])));
      JavaPairRDD<String, Long> totals =
          job.isFixed() ? plays.reduceByKey(Long::sum) : plays.groupByKey().mapValues(TrackTotals::total);
      job.report(totals.collect());
    }
  }
}
