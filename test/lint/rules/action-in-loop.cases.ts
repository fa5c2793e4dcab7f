import { ruleCases } from "../../support/lint.ts";

ruleCases("action-in-loop", {
  py: {
    warning: [
      "for c in countries:\n    print(c, totals[c] / df.count())",
      "for c in countries:\n    df.filter(df.c == c).write.parquet(f'o/{c}')",
      "nulls = {c: df.filter(F.col(c).isNull()).count() for c in df.columns}",
      "for d in days:\n    spark.sql(f\"SELECT * FROM t WHERE d = '{d}'\").count()",
    ],
    info: [
      "for d in days:\n    df.where(F.col('dt') == d).write.parquet(f'o/{d}')",
      "for chunk in range(50):\n    df.filter(df.part == chunk).write.mode('append').parquet('o')",
      "for c in df.columns:\n    df.select(c).limit(100).collect()",
      "for c in df.columns:\n    df.groupBy(c).count().write.csv(f'o/{c}')",
      "df.cache()\nfor c in countries:\n    df.filter(df.c == c).count()",
      "def cutoffs(d: DataFrame, names):\n    return [d.where(d.name == n).collect() for n in names]",
    ],
    quiet: [
      "while df.count() < 5:\n    time.sleep(1)",
      "for day in days:\n    load(day)\n    print(spark.table('t').count())",
      "df.cache()\nfor c in countries:\n    print(df.count())",
      "for c in ['a', 'b']:\n    df.filter(df.c == c).count()",
      "for i in range(10):\n    df = df.join(other, 'k').filter(df.n > i)\n    df.count()",
      "for t in tables:\n    spark.sql(f'SELECT * FROM {t}').count()",
      "for c in columns:\n    if df.filter(df[c] > 0).count() > 9:\n        break",
    ],
  },
  scala: {
    warning: [
      'names.foreach { n =>\n val part = df.filter($"c" === n)\n part.write.parquet(n)\n}',
      'for (n <- names) println(df.filter(col("c") === n).count)',
    ],
    quiet: [
      'names.par.foreach(n => df.filter($"c" === n).count())',
      'names.map(n => Future { df.filter($"c" === n).count() })',
    ],
  },
  java: {
    warning: ['for (String n : names) df.filter(col("c").equalTo(n)).count();'],
    quiet: ['for (String n : names) pool.submit(() -> df.filter(col("c").equalTo(n)).count());'],
  },
});
