import { ruleCases } from "../../support/lint.ts";

ruleCases("unbounded-collect", {
  py: {
    warning: [
      "df.collect()",
      "def load(spark, base):\n    return spark.read.parquet(f'{base}/orders').toPandas()",
      "model_input = spark.table('stats.orders')\nmodel_input.collect()",
      "df.join(other, 'k').filter(df.a > 1).toPandas()",
      "spark.sql('SELECT * FROM t WHERE a > 1').toPandas()",
      "def load(s):\n    return s.read.parquet('p')\ndef show(d):\n    return d.toPandas()\nshow(load(spark))",
    ],
    info: [
      "def main(args):\n    spark.read.parquet(args.input).collect()",
      "job = read(config_path)\nspark.read.parquet(job['input']).collect()",
      "names = {row.id: row.name for row in df.collect()}",
      "def show(d: DataFrame):\n    return d.collect()",
      "df.filter(df.id == 7).collect()",
      "def load(spark, path):\n    return spark.read.parquet(path).toPandas()",
      "def load(spark, name):\n    return spark.sql(f'SELECT * FROM {name}').collect()",
      "spark.read.format('jdbc').option('query', q).load().collect()",
    ],
    quiet: [
      "spark.table('ops.job_config').collect()",
      "spark.table('dim_country').toPandas()",
      "def show(column_stats):\n    return column_stats.toPandas()",
      "spark.read.csv('s3://bucket/lookups/countries.csv').collect()",
      "spark.read.parquet(model_path + '/bins').collect()",
      "spark.read.load(job['stats_dir']).collect()",
      "mapping_df = spark.read.csv(p)\nmapping_df.collect()",
      "df.limit(10).toPandas()",
      "df.groupBy('a').count().collect()",
      "df.select('country').distinct().collect()",
      "spark.createDataFrame([(1,)]).collect()",
      "spark.sql(f'SELECT * FROM {t} LIMIT 5').collect()",
      "spark.sql('SELECT count(*) FROM t').collect()",
      "spark.sql('SHOW TABLES').collect()",
      "df.limit(3).createOrReplaceTempView('v')\nspark.sql('SELECT * FROM v').collect()",
      "import polars as pl\ndf = pl.scan_csv('x')\ndf.filter(pl.col('a') > 1).collect()",
      "import gc\ngc.collect()",
    ],
  },
  scala: {
    warning: ['df.filter($"a" > 1).collect().foreach(println)', "rdd.map(parse).collect"],
    quiet: [
      "spark.read.parquet(options.metadataPath).collect()",
      "names.collect { case n if n.nonEmpty => n }",
      "rdd.map((_, 1)).reduceByKey(_ + _).collect()",
      "rdd.collect { case line if line.nonEmpty => line }",
    ],
  },
  java: {
    warning: ["List<Row> rows = df.collectAsList();"],
    quiet: ["names.stream().map(String::trim).collect(Collectors.toList());"],
  },
});
