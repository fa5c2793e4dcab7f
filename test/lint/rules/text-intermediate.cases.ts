import { ruleCases } from "../../support/lint.ts";

ruleCases("text-intermediate", {
  py: {
    warning: [
      "df.write.csv('/tmp/s')\nspark.read.csv('/tmp/s')",
      "df.write.format('json').save(f'{args.out}/s')\nspark.read.json(f'{args.out}/s/')",
    ],
    info: [
      "df.write.csv('/tmp/s')\nspark.read.csv('/tmp/s').count()",
      "df.groupBy('k').count().write.csv('/tmp/s')\nspark.read.csv('/tmp/s')",
    ],
    quiet: [
      "df.write.json('/tmp/s')\nspark.read.text('/tmp/s').write.text('/out')",
      "df.write.csv('/tmp/s')\nspark.read.csv('/tmp/t')",
      "df.write.parquet('/tmp/s')\nspark.read.parquet('/tmp/s')",
    ],
  },
  scala: {
    warning: ['val p = base + "/s"\nrdd.saveAsTextFile(p)\nsc.textFile(p)'],
    quiet: ['df.write.json(s"$base/a")\nspark.read.json(s"$root/a")'],
  },
  java: {
    warning: ['df.write().mode("overwrite").json("s"); spark.read().json("s");'],
    quiet: ['df.write().json("s");'],
  },
  sql: {
    warning: ["CREATE TABLE s USING csv AS SELECT * FROM a; SELECT * FROM s"],
    quiet: ["CREATE TABLE s USING parquet AS SELECT * FROM a; SELECT * FROM s"],
  },
});
