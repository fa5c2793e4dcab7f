import { ruleCases } from "../../support/lint.ts";

ruleCases("with-column-in-loop", {
  py: {
    warning: [
      "for c, kind in df.dtypes:\n    df = df.withColumn(c, F.trim(c)).withColumn(c + '_n', F.length(c))",
      "for c in df.columns:\n    df = df.withColumn(c, F.trim(c))",
      "from functools import reduce\nreduce(lambda d, c: d.withColumn(c, F.lit(1)), df.columns, df)",
    ],
    info: [
      "def clean(d: DataFrame):\n    for c in d.columns:\n        d = d.withColumnRenamed(c, c.lower())\n    return d",
      "for c, kind in df.dtypes:\n    if kind != 'array':\n        continue\n    df = df.withColumn(c, F.size(c))",
      "def clean(d):\n    for c in d.columns:\n        if ' ' in c:\n            d = d.withColumnRenamed(c, c.lower())\n    return d",
      "for c in [c for c in df.columns if c.endswith('_at')]:\n    df = df.withColumn(c, F.to_date(c))",
      "for c in cols:\n    for v in values:\n        df = df.withColumn(c, F.regexp_replace(c, v, ''))",
      "for c in join_cols:\n    df = df.withColumnRenamed(c, c + '_r')",
      "for v in values:\n    df = df.withColumn(name, F.regexp_replace(name, v, ''))",
    ],
    quiet: [
      "for c in 'a,b'.split(','):\n    df = df.withColumn(c, F.lit(1))",
      "for c in df.columns[:2]:\n    df = df.withColumn(c, F.lit(1))",
      "d = df.select('a', 'b').distinct()\nfor c in d.columns:\n    d = d.withColumnRenamed(c, c.upper())",
      "class Kind(Enum):\n    A = 1\n    B = 2\nfor k in Kind:\n    df = df.withColumn(k.name, F.lit(1))",
      "for c in [c for c in ['a', 'b'] if c not in df.columns]:\n    df = df.withColumn(c, F.lit(1))",
      "for c in ['a', 'b']:\n    df = df.withColumn(c, F.lit(1))",
      "for t in tables:\n    d = spark.table(t)\n    d = d.withColumn('t', F.lit(t))",
      "while go():\n    df = df.join(other, 'k').withColumn('a', F.lit(1))",
    ],
  },
  scala: {
    warning: [
      "df.columns.foldLeft(df)((d, n) => d.withColumn(n, lit(1)))",
      "df.columns.foldLeft(df) { case (d, n) => d.withColumn(n, lit(1)) }",
      "df.columns.foreach(n => df = df.withColumn(n, lit(1)))",
    ],
    quiet: [
      "object Kind extends Enumeration { val A, B = Value }\nKind.values.foreach(k => df = df.withColumn(k.toString, lit(1)))",
      'Seq("a", "b").foldLeft(df)(_.withColumn(_, lit(1)))',
    ],
  },
  java: {
    warning: ['for (int i = 0; i < 50; i++) df = df.withColumn("c" + i, lit(i));'],
    quiet: ['for (int i = 0; i < 2; i++) df = df.withColumn("c" + i, lit(i));'],
  },
});
