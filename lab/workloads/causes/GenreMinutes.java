import java.util.HashMap;
import java.util.Map;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import scala.Tuple2;

/** Listening time by genre. Fault: an RDD join shuffles every play to meet 5,000 tracks. */
public class GenreMinutes {
  public static void main(String[] args) {
    Job job = new Job(args);
    try (JavaSparkContext sc = new JavaSparkContext(new SparkConf().setAppName("genre minutes"))) {
      JavaPairRDD<String, Long> plays =
          sc.textFile(job.path("plays/hour=0*"))
              .map(line -> line.split(","))
              .mapToPair(fields -> new Tuple2<>(fields[1], Long.parseLong(fields[2])));
      JavaPairRDD<String, String> tracks =
          sc.textFile(job.path("tracks"))
              .map(line -> line.split(","))
              .mapToPair(fields -> new Tuple2<>(fields[0], fields[1]));
      JavaRDD<Tuple2<Long, String>> joined;
      if (job.isFixed()) {
        Broadcast<Map<String, String>> genres = sc.broadcast(new HashMap<>(tracks.collectAsMap()));
        joined =
            plays
                .filter(play -> genres.value().containsKey(play._1))
                .map(play -> new Tuple2<>(play._2, genres.value().get(play._1)));
      } else {
        joined = plays.join(tracks).values();
      }
      job.report(joined.mapToPair(Tuple2::swap).reduceByKey(Long::sum).collect());
    }
  }
}
