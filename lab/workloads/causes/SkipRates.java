import java.util.List;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.storage.StorageLevel;

/** Counts plays that end early. Fault: it caches more objects than the heap has room for. */
public class SkipRates {
  public static void main(String[] args) {
    Job job = new Job(args);
    try (JavaSparkContext sc = new JavaSparkContext(new SparkConf().setAppName("skip rates"))) {
      JavaRDD<String[]> plays = sc.textFile(job.path("plays/hour=0[0-7]")).map(line -> line.split(","));
      plays.persist(job.isFixed() ? StorageLevel.MEMORY_AND_DISK_SER() : StorageLevel.MEMORY_ONLY());
      job.report(List.of(plays.count()));
      for (int seconds : List.of(10, 30, 60, 120)) {
        job.report(List.of(plays.filter(play -> Integer.parseInt(play[2]) < seconds).count()));
      }
    }
  }
}
