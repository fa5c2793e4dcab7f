import { ruleCases } from "../../support/lint.ts";

ruleCases("union-in-loop", {
  py: {
    info: [
      "for n in range(20):\n    df = df.union(spark.table(f't{n}'))",
      "for part in parts:\n    for c in cols:\n        part = part.withColumn(c, F.lit(None))\n    df = df.union(part)",
      "for part in parts:\n    df = df.unionByName(part.select(F.col('a')))",
      "for p in paths:\n    df = df.union(spark.read.schema(schemas[p]).json(p))",
      "for kind in kinds:\n    df = df.union(download(kind))",
    ],
    warning: [
      "for p in paths:\n    df = df.union(spark.read.parquet(p))",
      "out = None\nfor p in paths:\n    d = spark.read.parquet(p)\n    out = d if out is None else out.unionByName(d)",
    ],
    quiet: [
      "seen = set()\nfor p in paths:\n    seen = seen.union(p)",
      "for p in paths:\n    df.union(spark.read.parquet(p)).count()",
    ],
  },
  scala: {
    warning: ["for (n <- 1 to 365) rdd = rdd ++ sc.textFile(path(n))"],
    info: ["for (n <- names) rdd = rdd ++ sc.textFile(n)"],
    quiet: ["var all = Set[String]()\nfor (n <- names) all = all.union(Set(n))"],
  },
  java: { info: ["for (String n : names) df = df.union(spark.table(n));"], quiet: ["df = df.union(other);"] },
});
