import { type Kind, names, type Role, type SparkKind } from "./model.ts";

/** Methods of a DataFrame that work row by row, and so keep the order and the partitions. */
export const ROW_WISE = names(
  "select selectExpr filter where withColumn withColumns withColumnRenamed withColumnsRenamed withMetadata drop",
  "alias as toDF toDS to na fill fillna dropna replace hint sql table",
);
export const JOINS = names("join crossJoin joinWith leftOuterJoin rightOuterJoin fullOuterJoin cartesian");
export const UNIONS = names("union unionAll unionByName ++ +");
export const SORTS = names("orderBy sort sortBy sortByKey");
export const DEDUPLICATIONS = names("distinct dropDuplicates drop_duplicates");
export const CACHES = names("cache persist cacheTable");
const CHECKPOINTS = names("checkpoint localCheckpoint");
export const RDD_VIEWS = names("rdd javaRDD toJavaRDD");
export const PER_KEY = names("reduceByKey aggregateByKey foldByKey combineByKey");
export const SHUFFLES = new Set([
  ...JOINS,
  ...SORTS,
  ...DEDUPLICATIONS,
  ...PER_KEY,
  ...names("groupBy groupby groupByKey rollup cube cogroup groupWith repartition repartitionByRange partitionBy"),
  ...names("intersect intersectAll intersection except exceptAll subtract subtractByKey"),
  "repartitionAndSortWithinPartitions",
]);
export const COLLECTS = names("collect collectAsList collectAsMap toPandas toArrow");
/** Actions that stop when they have enough rows. */
export const PEEKS = names("show display take takeAsList head first isEmpty");

const SHARED_STEPS = "filter map flatMap mapPartitions sample coalesce union ++ repartition distinct cache persist";
const SHARED_ACTIONS = "count foreach foreachPartition reduce toLocalIterator";

type Methods = Partial<Record<Kind | "action" | "inert", Iterable<string>>>;

/** For each kind of receiver, what its methods give. `rest` is for the methods that are not listed. */
const API: Record<SparkKind, { gives: Methods; rest?: Kind }> = {
  session: {
    gives: {
      frame: names("sql table range createDataFrame createDataset emptyDataFrame emptyDataset"),
      session: names(
        "newSession getActiveSession active get sqlContext sparkSession spark_session getSparkSession new",
      ),
      reader: ["read"],
      stream: ["readStream"],
      builder: ["builder", "Builder"],
      runtimeConf: ["conf"],
      context: ["sparkContext", "_sc", "getSparkContext"],
      udfRegistry: ["udf"],
    },
  },
  builder: { gives: { session: ["getOrCreate", "create"] }, rest: "builder" },
  conf: {
    gives: {
      conf: names("new set setAll setIfMissing setMaster setAppName setExecutorEnv setJars registerKryoClasses"),
    },
  },
  runtimeConf: { gives: { inert: ["set"] } },
  context: {
    gives: {
      rdd: names(
        "textFile wholeTextFiles binaryFiles binaryRecords sequenceFile objectFile pickleFile hadoopFile hadoopRDD",
        "newAPIHadoopFile newAPIHadoopRDD parallelize parallelizePairs parallelizeDoubles makeRDD range emptyRDD union",
      ),
      context: names("new getOrCreate fromSparkContext sc"),
      conf: ["getConf", "_conf"],
      other: names("broadcast accumulator"),
    },
  },
  reader: { gives: { reader: names("format option options schema") }, rest: "frame" },
  frame: {
    gives: {
      frame: [
        ...ROW_WISE,
        ...[...SHUFFLES].filter((name) => !/^(?:group|rollup|cube|partitionBy)/.test(name)),
        ...CHECKPOINTS,
        ...names(SHARED_STEPS, "unionAll unionByName limit offset agg sortWithinPartitions sampleBy describe summary"),
        ...names("stat crosstab freqItems unpivot melt observe mapInPandas mapInArrow toJSON cacheTable new"),
      ],
      grouped: names("groupBy groupby rollup cube"),
      keyed: ["groupByKey"],
      rdd: RDD_VIEWS,
      writer: ["write", "writeTo"],
      stream: names("writeStream withWatermark"),
      column: names("col apply colRegex"),
      collection: names("randomSplit randomSplitAsList"),
      session: names("sparkSession sqlContext sql_ctx"),
      action: [...COLLECTS, ...PEEKS, ...names(SHARED_ACTIONS, "tail approxQuantile corr cov")],
      inert: names("columns dtypes schema printSchema explain unpersist isStreaming storageLevel is_cached inputFiles"),
    },
  },
  grouped: { gives: { grouped: names("pivot cogroup") }, rest: "frame" },
  keyed: { gives: { keyed: names("mapValues keyAs") }, rest: "frame" },
  rdd: {
    gives: {
      rdd: [
        ...SHUFFLES,
        ...RDD_VIEWS,
        ...names(SHARED_STEPS, "mapValues flatMapValues mapToPair flatMapToPair mapToDouble mapPartitionsToPair keyBy"),
        ...names(
          "flatMapToDouble mapPartitionsWithIndex keys values zip zipWithIndex zipWithUniqueId glom setName toRDD + new",
        ),
      ],
      frame: ["toDF", "toDS"],
      context: ["context", "sparkContext"],
      action: [
        ...COLLECTS,
        ...PEEKS,
        ...names(SHARED_ACTIONS, "fold aggregate treeReduce treeAggregate sum mean max min stats stdev variance top"),
        ...names("takeOrdered takeSample countByKey countByValue lookup histogram saveAsTextFile saveAsObjectFile"),
        ...names("saveAsSequenceFile saveAsPickleFile saveAsHadoopFile saveAsNewAPIHadoopFile"),
        ...names("saveAsHadoopDataset saveAsNewAPIHadoopDataset saveToEs saveToCassandra countApproxDistinct"),
      ],
      inert: names("getNumPartitions partitions partitioner unpersist toDebugString getStorageLevel id name"),
    },
  },
  writer: {
    gives: {
      action: names(
        "save saveAsTable insertInto csv json text xml parquet orc jdbc",
        "create replace createOrReplace append overwrite overwritePartitions",
      ),
    },
    rest: "writer",
  },
  stream: { gives: {}, rest: "stream" },
  column: { gives: {}, rest: "column" },
  window: { gives: {}, rest: "window" },
  functions: { gives: { udf: ["udf", "pandas_udf"], frame: ["broadcast"] }, rest: "column" },
  udf: { gives: { udf: names("asNondeterministic asNonNullable withName") }, rest: "column" },
  udfRegistry: { gives: { udf: ["register"] } },
};

export interface Signature {
  kind: Kind;
  role: Role;
}

function signaturesIn(gives: Methods): Map<string, Signature> {
  return new Map(
    Object.entries(gives).flatMap(([gift, methods]) =>
      [...methods].map((name): [string, Signature] => [
        name,
        gift === "action" || gift === "inert" ? { kind: "other", role: gift } : { kind: gift as Kind, role: "step" },
      ]),
    ),
  );
}

const SIGNATURES = new Map(Object.entries(API).map(([on, { gives }]) => [on, signaturesIn(gives)]));

/** Undefined for a method that is not known, which may be somebody's extension. */
export function signatureOf(on: SparkKind, name: string): Signature | undefined {
  const { rest } = API[on];
  return SIGNATURES.get(on)?.get(name) ?? (rest && { kind: rest, role: "step" });
}

/** What Python reads without brackets. Any other attribute of a DataFrame is a column, or a method not called. */
export const PYTHON_PROPERTIES = names(
  "read readStream builder conf sparkContext _sc _conf udf spark_session sparkSession sql_ctx context",
  "rdd write writeStream na stat columns dtypes schema isStreaming storageLevel is_cached",
);

const ONLY_OF_FRAMES = names(
  "withColumn withColumns withColumnRenamed withColumnsRenamed selectExpr toPandas crossJoin unionByName",
  "dropDuplicates createOrReplaceTempView printSchema sortWithinPartitions repartitionByRange",
);
const ONLY_OF_RDDS = names("reduceByKey aggregateByKey combineByKey foldByKey sortByKey saveAsTextFile mapToPair");

/** Finds a call that only Spark and its look-alikes have. */
export const SPARK_METHOD_CALL = new RegExp(
  String.raw`\.\s*(?:${[...ONLY_OF_FRAMES, ...ONLY_OF_RDDS, "saveAsTable", "createDataFrame"].join("|")})\(`,
);

/** The kind of a receiver that nothing else tells, if pandas, Polars and the standard libraries lack this method. */
export function kindWithMethod(name: string, python: boolean): Kind | undefined {
  if (name === "createDataFrame") return "session";
  if (python && /^(?:groupBy|orderBy)$/.test(name)) return "frame";
  if (python && /^(?:rdd|writeTo|writeStream|approxQuantile|exceptAll|unionAll)$/.test(name)) return "frame";
  if (ONLY_OF_RDDS.has(name) || (python && /^(?:groupByKey|mapValues|flatMapValues)$/.test(name))) return "rdd";
  return ONLY_OF_FRAMES.has(name) ? "frame" : undefined;
}
