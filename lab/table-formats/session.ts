import { join } from "node:path";
import { installJars } from "../maven.ts";

export const DELTA_VERSION = "3.3.2";
export const ICEBERG_VERSION = "1.9.2";

export type Format = "delta" | "iceberg";

/** The lab's tables are small, and with Delta's default of 50 every case would mostly show the cost of its log. */
export const QUICK_LOG = { "spark.databricks.delta.snapshotPartitions": "2" };

/** The settings that give Spark 3.5 a table format, with its tables in the working folder. */
export async function formatSettings(format: Format): Promise<Record<string, string>> {
  if (format === "delta") {
    const artifacts = ["delta-spark_2.12", "delta-storage"].map((name) => `io.delta:${name}:${DELTA_VERSION}`);
    return {
      "spark.driver.extraClassPath": join(await installJars("delta", DELTA_VERSION, artifacts), "*"),
      "spark.sql.extensions": "io.delta.sql.DeltaSparkSessionExtension",
      "spark.sql.catalog.spark_catalog": "org.apache.spark.sql.delta.catalog.DeltaCatalog",
    };
  }
  const artifact = `org.apache.iceberg:iceberg-spark-runtime-3.5_2.12:${ICEBERG_VERSION}`;
  return {
    "spark.driver.extraClassPath": join(await installJars("iceberg", ICEBERG_VERSION, [artifact]), "*"),
    "spark.sql.extensions": "org.apache.iceberg.spark.extensions.IcebergSparkSessionExtensions",
    "spark.sql.catalog.lake": "org.apache.iceberg.spark.SparkCatalog",
    "spark.sql.catalog.lake.type": "hadoop",
    "spark.sql.catalog.lake.warehouse": "warehouse",
    "spark.sql.defaultCatalog": "lake",
  };
}
