import { ruleCases } from "../../support/lint.ts";

ruleCases("discarded-result", {
  py: {
    warning: [
      "F.broadcast(other)",
      "sc.broadcast(table)",
      "df.repartition(400)",
      "if wide:\n    df.withColumn('a', F.lit(1)).drop('b')",
      "rdd.map(send)",
      "df.write.mode('overwrite').format('delta')",
      "df.cache",
      "try:\n    df.drop('a')\n    df.write.parquet('x')\nexcept Exception:\n    pass",
    ],
    quiet: [
      "def validate(d: DataFrame):\n    d.select('id')",
      "df.cache()",
      "df.persist().unpersist()",
      "rdd.checkpoint()",
      "rdd.setName('lines')",
      "df.createOrReplaceTempView('v')",
      "spark.sql('DROP TABLE t')",
      "spark.table('t')",
      "w = df.write\nw.mode('append')\nw.parquet('x')",
      "try:\n    df.select('a')\nexcept Exception:\n    pass",
      "f = lambda d: d.drop('a')\nf(df)",
      "def save(d):\n    d.write.parquet('x')\n    return d.drop('a')\nsave(df)",
      "def f(d: DataFrame):\n    d.fillna(0, inplace=True)",
      "parts = [df.drop(c) for c in cols]",
    ],
  },
  scala: {
    warning: [
      "names.foreach { n => df.drop(n) }",
      'def f(d: DataFrame) { d.drop("a") }',
      'df.drop("a")',
      'if (wide) { df.drop("a") } else { df }',
      'def f(d: DataFrame): Unit = { d.drop("a") }',
      "for (n <- names) df.drop(n)",
    ],
    quiet: [
      'df.write.mode("append").intoLake("x")',
      'df.writeParquet("x")',
      'df.write("x", "csv")',
      'def f(d: DataFrame) = { println(1); d.drop("a") }\nf(df)',
      'val x = if (wide) { df.drop("a") } else { df }',
      "val x = names.map { n => df.drop(n) }",
      'val x = try { df.drop("a") } finally { close() }',
    ],
  },
  java: {
    warning: ["rdd.repartition(8);"],
    quiet: ['df = df.drop("a");', 'Dataset<Row> x = switch (n) { case 1 -> df.drop("a"); default -> df; };'],
  },
  sql: { quiet: ["SELECT * FROM a WHERE x > 1; SELECT 1"] },
});
