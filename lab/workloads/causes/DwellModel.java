import static org.apache.spark.sql.functions.sum;

import java.util.List;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Fits time on page to load time. Fault: four actions and the fit each read the JSON again. */
public class DwellModel {
  public static void main(String[] args) {
    Job job = new Job(args);
    try (SparkSession spark = SparkSession.builder().appName("dwell model").getOrCreate()) {
      Dataset<Row> views = spark.read().schema(Job.PAGE_VIEW_SCHEMA).json(job.path("page_views")).where("day <= 4");
      if (job.isFixed()) views = views.select("country", "load_ms", "seconds_on_page").persist();
      job.report(List.of(views.count()));
      job.report(views.groupBy("country").agg(sum("load_ms")).collectAsList());
      job.report(views.groupBy("country").agg(sum("seconds_on_page")).collectAsList());
      job.report(List.of(views.where("load_ms > 2900").count()));
      VectorAssembler assembler = new VectorAssembler().setInputCols(new String[] {"load_ms"}).setOutputCol("features");
      Dataset<Row> training = assembler.transform(views.where("country = 'DE'"));
      LinearRegressionModel model = new LinearRegression().setLabelCol("seconds_on_page").fit(training);
      // Rounded, because the order of a floating-point sum varies.
      job.report(List.of(Math.round(model.intercept() * 1000), Math.round(model.summary().meanSquaredError())));
    }
  }
}
