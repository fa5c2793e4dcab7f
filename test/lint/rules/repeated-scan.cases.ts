import { ruleCases } from "../../support/lint.ts";

ruleCases("repeated-scan", {
  py: {
    info: [
      "df.join(df.groupBy('k').agg(F.max('t').alias('t')), ['k', 't'])",
      "df.select('a').union(df.select('b')).union(other).union(df.select('c')).write.parquet('x')",
    ],
    quiet: [
      "other.join(df.groupBy('k').count(), 'k')",
      "df.union(other)",
      "df.cache()\ndf.select('a').union(df.select('b'))",
    ],
  },
  sql: {
    info: [
      "SELECT * FROM a x JOIN a y ON x.k = y.k JOIN b ON x.k = b.k JOIN (SELECT * FROM a WHERE m = 1) z ON x.k = z.k",
      "SELECT * FROM a JOIN (SELECT k, max(t) t FROM a GROUP BY k) m ON a.k = m.k",
      "SELECT x FROM a WHERE k = 1 UNION SELECT y FROM a WHERE k = 2 UNION SELECT z FROM a",
    ],
    quiet: [
      "SELECT * FROM a x JOIN a y ON x.parent = y.k",
      "SELECT x FROM a UNION ALL SELECT x FROM b",
      "SELECT x FROM job_config UNION ALL SELECT y FROM job_config",
    ],
  },
});
