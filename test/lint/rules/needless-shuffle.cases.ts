import { ruleCases } from "../../support/lint.ts";

ruleCases("needless-shuffle", {
  py: {
    info: ["df.repartition(50).drop('a').groupBy('k').count()", "df.groupBy('k').count().distinct()"],
    quiet: [
      "df.repartition('k').groupBy('k').count()",
      "df.repartition(50).select(F.explode('xs')).distinct()",
      "df.repartition(50).join(other, 'k')",
      "df.groupBy('k', 'j').count().drop('j').distinct()",
      "df.groupBy('k', 'j').count().dropDuplicates(['k'])",
    ],
  },
  scala: { info: ["rdd.map(pair).distinct().groupByKey().count()"] },
  sql: { quiet: ["SELECT DISTINCT count(*) FROM a GROUP BY k"] },
});
