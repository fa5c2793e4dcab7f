import { ruleCases } from "../../support/lint.ts";

ruleCases("unused-cache", {
  py: {
    info: ["a = df.distinct().cache()\nb = a.drop('x').cache()\nb.count()\nb.write.csv('x')"],
    warning: [
      "c = df.cache()\ns = c.crossJoin(c).orderBy('a')\nc.unpersist()\ns.write.csv('x')",
      "c = df.cache()\nu = c.union(other)\nc.unpersist()\nu.write.parquet('x')\nu.write.parquet('y')",
      "def f(d: DataFrame):\n    d.cache()\n    out = d.join(d, 'k')\n    d.unpersist()\n    return out",
      "c = df.filter('a > 1').cache()\nc.write.parquet('x')\nc.unpersist()",
      "df.persist()\ndf.groupBy('a').count().show()",
      "c = spark.table('t').cache()\nc.write.parquet('x')",
      "c = spark.sql('SELECT a FROM t').cache()\nc.write.parquet('x')",
    ],
    quiet: [
      "df.cache().write.mode('overwrite').parquet('a')",
      "c = df.cache()\nsend(c.drop('a'))\nc.unpersist()",
      "c = df.cache()\nout = c.join(c, 'k').localCheckpoint()\nc.unpersist()",
      "spark.table('t').cache().count()",
      "c = spark.table('t').cache()\nc.write.parquet('x')\nspark.sql('SELECT * FROM t').show()",
      "c = df.cache()\nc.count()\ndf.write.parquet('x')",
      "c = df.cache()\nc.join(c.groupBy('k').count(), 'k').write.parquet('x')",
      "c = df.cache()\nc.count()\nmodel.fit(c)",
      "c = df.cache()\nfor d in days:\n    c.filter(c.d == d).count()",
      "def f():\n    c = df.filter('a').cache()\n    c.count()\n    return c",
      "df.cache().orderBy('a').write.parquet('x')",
    ],
  },
  scala: {
    warning: ["val c = rdd.map(parse).cache()\nc.count()"],
    quiet: [
      'def fill(k: String): Dataset[Row] = other\nval c = df.cache()\nc.count()\nc.transform(fill("k")).write.csv("x")',
      'val c = df.cache()\nc.count()\nc.createOrReplaceTempView("v")',
    ],
  },
  java: { warning: ['df.cache().write().parquet("x");'], quiet: ['df.cache(); df.count(); df.write().parquet("x");'] },
});
