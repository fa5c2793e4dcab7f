// biome-ignore-all lint/suspicious/noTemplateCurlyInString: SQL has variables of this form.
import { ruleCases } from "../../support/lint.ts";

ruleCases("cross-join", {
  py: {
    warning: [
      "df.crossJoin(other)",
      "df.join(other)",
      "df.join(other, (df.t >= other.start) & (df.t < other.end))",
      "rdd.cartesian(rdd)",
      "x = spark.table('x')\nx.join(other, x.phone.isNull() & other.phone.isNull())",
    ],
    quiet: [
      "df.crossJoin(other.agg(F.sum('a')))",
      "df.crossJoin(F.broadcast(other))",
      "df.join(other).where(df.k == other.k)",
      "df.join(other, on=['k'])",
      "df.join(other, ((df.k == other.k) & (df.a > 1)) | ((df.k == other.k) & (df.b > 1)))",
      "df.join(other, (df.k == other.k) & df.a.isNotNull())",
      "df.join(other, [df.k == other.k, df.t > other.t])",
      "','.join(names)",
    ],
  },
  scala: {
    warning: ["df.crossJoin(other)", 'df.join(other, df("a") === other("a") || df("b") === other("b"))'],
    quiet: [
      'df.join(right = other, usingColumns = Seq("k"))',
      'df join (other, "k")',
      'df.join(other, df("t") > other("t") && df("k") === other("k"))',
      'df.crossJoin(Seq(1, 2).toDF("n"))',
    ],
  },
  java: { warning: ["df.crossJoin(other);"], quiet: ['df.join(other, df.col("k").equalTo(other.col("k")));'] },
  sql: {
    warning: [
      "SELECT * FROM a JOIN b ON a.t > b.t WHERE a.day > 1 OR a.day = ${day}",
      "SELECT * FROM {{ ref('orders') }} o CROSS JOIN {{ ref('events') }} e",
      "FROM a CROSS JOIN b INSERT OVERWRITE TABLE x SELECT a.k INSERT INTO y SELECT b.k WHERE b.k > 1",
      "SELECT * FROM a CROSS JOIN b",
      "SELECT * FROM a, b WHERE a.x > 1",
      "SELECT * FROM a JOIN b ON a.t BETWEEN b.lo AND b.hi",
    ],
    quiet: [
      "SELECT * FROM a JOIN b ON a.k IS NOT DISTINCT FROM b.k",
      "SELECT * FROM a LEFT JOIN b ON 1 = 0",
      "SELECT * FROM a JOIN b ON a.k IN (b.k)",
      "SELECT /*+ RANGE_JOIN(b, 10) */ * FROM a JOIN b ON a.t > b.t",
      "SELECT * FROM a, b, c WHERE a.k = b.k AND b.j = c.j",
      "WITH t AS (SELECT sum(x) s FROM a) SELECT * FROM a CROSS JOIN t",
      "SELECT /*+ BROADCAST(b) */ * FROM a CROSS JOIN b",
      "SELECT * FROM a JOIN b ${condition} WHERE a.x > 1",
      "SELECT * FROM a JOIN b USING (k) LATERAL VIEW posexplode(xs) e AS i, x",
      "SELECT * FROM a, LATERAL explode(a.xs)",
      "SELECT * FROM a JOIN b ON ${condition} -- CROSS JOIN",
    ],
  },
});
