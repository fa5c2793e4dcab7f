import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { installJava, type Spark } from "../install.ts";
import { installJars } from "../maven.ts";
import { freePort, LOOPBACK, run, type Started, start, waitFor } from "../process.ts";
import { newRunFolder } from "../spark.ts";

export const KAFKA_VERSION = "3.9.1";
const PRODUCER = fileURLToPath(new URL("Produce.java", import.meta.url));
/** Any 16 bytes, as Kafka writes them. */
const CLUSTER_ID = "c3Bhcmt3cmlnaHQtbGFiMQ";

export interface Feed {
  partitions: number;
  /** Records a second. */
  rate: number;
  /** Records that are there before the stream starts. */
  backlog?: number;
  /** The share of the records that go to partition 0, where that is more than its own. */
  hotShare?: number;
}

export interface Kafka {
  servers: string;
  /** Makes a topic, and writes to it from when the file `go` exists until it is stopped. */
  produce(topic: string, feed: Feed, go: string): Promise<Started>;
  stop(): Promise<void>;
}

/** The class path that gives a Spark the format "kafka". */
export async function installKafkaConnector({ version, scala }: Spark): Promise<string> {
  const folder = await installJars("spark-kafka", version, [
    `org.apache.spark:spark-sql-kafka-0-10_${scala}:${version}`,
    `org.apache.spark:spark-token-provider-kafka-0-10_${scala}:${version}`,
    `org.apache.kafka:kafka-clients:${KAFKA_VERSION}`,
    "org.apache.commons:commons-pool2:2.12.1",
  ]);
  return join(folder, "*");
}

/** Starts one broker on loopback, which is also its own controller. */
export async function startKafka(): Promise<Kafka> {
  const coordinates = [`org.apache.kafka:kafka_2.13:${KAFKA_VERSION}`, "org.slf4j:slf4j-simple:1.7.36"];
  const jars = join(await installJars("kafka", KAFKA_VERSION, coordinates, { withDependencies: true }), "*");
  const java = join(await installJava(), "bin", "java");
  const jvm = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx512m", "-cp", jars];
  const folder = newRunFolder("kafka");
  const servers = `${LOOPBACK}:${await freePort()}`;
  const controller = `${LOOPBACK}:${await freePort()}`;
  const settings = {
    "process.roles": "broker,controller",
    "node.id": 1,
    "controller.quorum.voters": `1@${controller}`,
    "controller.listener.names": "CONTROLLER",
    listeners: `PLAINTEXT://${servers},CONTROLLER://${controller}`,
    "advertised.listeners": `PLAINTEXT://${servers}`,
    "log.dirs": join(folder, "data"),
    "offsets.topic.replication.factor": 1,
  };
  const file = join(folder, "server.properties");
  writeFileSync(
    file,
    Object.entries(settings)
      .map(([key, value]) => `${key}=${value}\n`)
      .join(""),
  );
  const as = (name: string): Parameters<typeof run>[2] => ({ logFile: join(folder, `${name}.log`), cwd: folder });
  await run(
    java,
    [...jvm, "kafka.tools.StorageTool", "format", "--cluster-id", CLUSTER_ID, "--config", file],
    as("format"),
  );
  const broker = start(java, [...jvm, "kafka.Kafka", file], as("broker"));
  const saying = (started: Started, what: string, words: string): Promise<unknown> =>
    waitFor(what, async () => started.output().includes(words) || undefined, 120);
  await saying(broker, "Kafka", "Kafka Server started");
  return {
    servers,
    async produce(topic, { partitions, rate, backlog = 0, hotShare = 0 }, go) {
      const args = [servers, topic, partitions, rate, backlog, hotShare, go].map(String);
      const producer = start(java, [...jvm, PRODUCER, ...args], as(topic));
      await saying(producer, `the topic ${topic}`, "READY");
      return producer;
    },
    async stop() {
      await broker.stop();
      rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
    },
  };
}
