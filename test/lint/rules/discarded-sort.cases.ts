import { ruleCases } from "../../support/lint.ts";

ruleCases("discarded-sort", {
  py: {
    warning: [
      "df.orderBy('t').dropDuplicates(['k'])",
      "df.orderBy('k', F.desc('t')).groupBy('k').agg(F.collect_list('v'))",
    ],
    info: [
      "df.sort('t').select('a').repartition(10).write.parquet('x')",
      "other.join(df.orderBy('t'), 'k')",
      "df.orderBy(F.col('k').asc()).dropDuplicates(['k'])",
    ],
    quiet: [
      "W = window_class(df)\ndf.withColumn('n', F.rank().over(W.orderBy('t').partitionBy('k')))",
      "df.orderBy('t').limit(10).join(other, 'k')",
      "df.orderBy('t').withColumn('i', F.monotonically_increasing_id()).join(other, 'k')",
      "s = df.orderBy('t')\ns.show()\ns.groupBy('k').count()",
      "df.orderBy('t').coalesce(4).write.parquet('x')",
    ],
  },
  scala: { warning: ['df.orderBy("t").groupBy("k").agg(first("x"))'], quiet: ["names.sortBy(_.length).distinct"] },
  java: { warning: ["rdd.mapToPair(f).sortByKey().reduceByKey(g);"], quiet: ['df.groupBy("k").count().orderBy("k");'] },
  sql: {
    info: [
      "SELECT count(*) FROM (SELECT * FROM a ORDER BY t)",
      "WITH s AS (SELECT * FROM a ORDER BY t) SELECT * FROM s x JOIN s y ON x.k = y.k",
      "SELECT k, count(*) FROM (SELECT * FROM a ORDER BY t) GROUP BY k",
    ],
    quiet: [
      "SELECT first(x) FROM (SELECT * FROM a ORDER BY t)",
      "SELECT DISTINCT k FROM (SELECT * FROM a ORDER BY t LIMIT 9) ORDER BY k",
    ],
  },
});
