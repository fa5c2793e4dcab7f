import { ruleCases } from "../../support/lint.ts";

ruleCases("single-partition", {
  py: {
    warning: [
      "df.coalesce(1).write.csv('x')",
      "df.repartition(numPartitions=1)",
      "spark.read.jdbc(url, 'orders', properties=p)",
    ],
    info: ["def save(d: DataFrame):\n    d.repartition(1).write.csv('x')"],
    quiet: [
      "df.groupBy('a').count().coalesce(1).write.csv('x')",
      "df.select(F.coalesce(df.a, F.lit(1)))",
      "df.coalesce(10)",
      "spark.read.format('jdbc').option('dbtable', 'orders').option('partitionColumn', 'id').load()",
      "spark.read.jdbc(url, 'orders').filter('id = 7')",
    ],
  },
  scala: { warning: ['rdd.coalesce(1).saveAsTextFile("x")'], quiet: ["df.limit(100).repartition(1)"] },
  java: {
    info: ['spark.read().format("jdbc").option("query", q).option("numPartitions", 8).load();'],
    warning: ['df.repartition(1).write().csv("x");'],
    quiet: ['df.repartition(100).write().csv("x");'],
  },
  sql: { warning: ["SELECT /*+ COALESCE(1) */ * FROM a"], quiet: ["SELECT coalesce(1, x) FROM a"] },
});
