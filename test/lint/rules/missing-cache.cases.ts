import { ruleCases } from "../../support/lint.ts";

ruleCases("missing-cache", {
  py: {
    info: [
      "j = spark.table('x').groupBy('k').count()\nj.write.csv('o')\nj.write.csv('q')",
      "r = sc.textFile('x').map(parse)\nr.sum()\nr.max()",
      "j = spark.table('x').join(spark.table('y'), 'k')\nj.count()\nj.filter('a').count()",
      "j = spark.table('x').join(spark.table('y'), 'k')\nj.write.parquet('o')\nif verbose:\n    j.count()",
      "j = spark.table('x').distinct()\nj.count()\nj.write.parquet('o')",
      "j = spark.read.csv(x, header=True).groupBy('k').count()\nj.count()\nj.write.parquet('o')",
      "j = spark.table('x').join(spark.table('y'), 'k')\nsend(j)\nj.count()",
      "def f(d: DataFrame):\n    d.count()\n    return {'rows': d}, 1",
      "def clean(d: DataFrame):\n    print(d.count())\n    return d.drop('a')",
      "j = df.distinct()\nj.count()\nverify(j)",
      "df.filter('a').count()\ndf.filter('b').count()\ndf.filter('c').count()",
      "f = df.filter('a > 1')\nf.count()\nf.write.parquet('x')",
      "j = df.join(other, 'k')\nj.join(j.groupBy('k').count(), 'k').write.parquet('x')",
      "j = spark.table('job_config').distinct()\nj.count()\nj.write.parquet('x')",
      "j = df.distinct()\ntry:\n    j.write.parquet('x')\nexcept Exception:\n    j.write.csv('y')",
      "j = df.join(other, 'k')\nj.limit(5).toPandas()\nj.write.parquet('x')",
      "j = df.join(other, 'k')\nif debug:\n    j.count()\nj.write.parquet('x')",
      "j = df.join(other, 'k')\nj.show()\nj.write.parquet('x')",
    ],
    warning: [
      "j = spark.table('x').join(spark.table('y'), 'k')\nj.count()\nj.write.parquet('x')",
      "p = rdd.map(parse)\np.map(f).reduceByKey(g).collect()\np.map(h).reduceByKey(g).collect()",
      "j = df.distinct()\na = j.filter('x').cache()\nb = j.filter('y').cache()\na.count()\nb.count()",
      "j = df.distinct()\nj.count()\nj.cache()\nj.write.parquet('x')",
      "j = df.distinct().cache()\nj.count()\nj.unpersist()\nj.write.parquet('x')",
      "j = df.distinct()\ntry:\n    j.count()\nfinally:\n    pass\ntry:\n    j.write.parquet('x')\nexcept Exception:\n    pass",
      "j = spark.sql(f'SELECT DISTINCT k FROM t WHERE a > 1 {more} ORDER BY k')\nj.count()\nj.write.parquet('x')",
      "j = df.join(other, 'k')\nj.count()\nj.write.parquet('x')",
      "j = df.groupBy('k').count()\nj.filter('n > 1').write.parquet('x')\nj.filter('n <= 1').write.parquet('y')",
      "points = rdd.map(parse)\nwhile go():\n    points.map(step).sum()",
    ],
    quiet: [
      "def clean(d: DataFrame):\n    d.cache().count()\n    return d.drop('a')",
      "j = spark.table('t').distinct()\nj.count()\nspark.sql('DELETE FROM T WHERE a')\nj.count()",
      "j = spark.table('t').distinct()\nj.count()\nDeltaTable.forName(spark, 't').delete('a')\nj.count()",
      "j = df.join(other, 'k')\nwhile j.count() > 9:\n    j = spark.table('left')",
      "j = df.join(other, 'k').cache()\nj.count()\nj.write.parquet('x')",
      "j = df.join(other, 'k')\nj.persist()\nj.count()\nj.write.parquet('x')",
      "df.count()\ndf.write.parquet('x')",
      "j = spark.table('t').distinct()\nj.write.saveAsTable('t')\nj.count()",
      "r = df.distinct().rdd\nr.count()\nr.saveAsTextFile('x')",
      "j = df.distinct().cache()\nj.count()\nj.write.csv('x')\nj.unpersist()",
      "j = df.join(other, 'k')\nif a:\n    j.write.parquet('x')\nelse:\n    j.write.json('y')",
      "def f():\n    j = df.join(other, 'k')\n    if a:\n        return j.count()\n    j.write.json('y')",
      "r = rdd.map(f).reduceByKey(g)\nr.count()\nr.saveAsTextFile('x')",
    ],
  },
  scala: {
    warning: ['val j = df.join(other, "k")\nprintln(j.count)\nj.write.parquet("x")'],
    quiet: ['val j = df.join(other, "k").localCheckpoint()\nprintln(j.count)\nj.write.parquet("x")'],
  },
  java: {
    warning: ['Dataset<Row> j = df.join(other, "k"); j.count(); j.write().parquet("x");'],
    quiet: ['Dataset<Row> j = df.join(other, "k"); j.printSchema(); j.write().parquet("x");'],
  },
  sql: {
    warning: [
      "CREATE TEMP VIEW v AS SELECT k, sum(x) s FROM a GROUP BY k; INSERT INTO b SELECT * FROM v; INSERT INTO c SELECT * FROM v",
    ],
    quiet: [
      "CREATE TEMP VIEW v AS SELECT k, sum(x) s FROM a GROUP BY k; CACHE TABLE v; INSERT INTO b SELECT * FROM v; INSERT INTO c SELECT * FROM v",
    ],
  },
});
