import type { Language, Origin } from "../../run/model.ts";

/** Spark keeps 20 frames by default. */
const MOST_FRAMES = 100;
const LONGEST_FRAME = 400;
const FRAME = /^(?:[\w.@]+\/+)?([\w.$]+)\.([^.(]+)\(([^()]*)\)/;

const ML_LIBRARY =
  /^(?:org\.apache\.spark\.(?:ml|mllib|graphx)|ml\.dmlc|com\.microsoft\.(?:azure\.synapse\.)?ml|com\.johnsnowlabs|org\.graphframes)\./;
/** Helpers that stand between an algorithm's own methods, and would hide its name. */
const ML_HELPER = /\.(?:Instrumentation|Predictor|Pipeline\w*|Estimator|Transformer)\W*$/;
const FRAMEWORK =
  /^(?:org\.apache\.(?:spark\.(?!examples\.)|hadoop|hive|livy|zeppelin|kyuubi|iceberg|hudi)|scala\.|java\.|jdk\.|sun\.|py4j\.|io\.delta|com\.(?:databricks|amazonaws|google|nvidia\.spark))/;
const SQL_CLIENT = /\.thriftserver\.|\.kyuubi\.|\.SQLDriverLocal/;

interface Frame {
  owner: string;
  method: string;
  place: string;
}

/** Reads the stack trace that Spark logs as a stage's or a query's details. `safe` masks each text that is kept. */
export function originIn(stack: string, safe: (text: string) => string): Origin {
  const frames = stack.split("\n", MOST_FRAMES).flatMap(frameOf);
  const [called] = frames;
  if (!called) return {};
  const own = frames.find(({ owner }) => !FRAMEWORK.test(owner) && !ML_LIBRARY.test(owner));
  const mlCall = mlCallIn(frames);
  const language = languageOf(frames, own);
  return {
    method: safe(nameOf(called)),
    ...(mlCall && { mlCall: safe(mlCall) }),
    ...(own && /:\d+$/.test(own.place) && { line: safe(own.place) }),
    ...(language && { language }),
  };
}

function frameOf(line: string): Frame[] {
  const [, owner, method = "", place = ""] = FRAME.exec(line.slice(0, LONGEST_FRAME).trim()) ?? [];
  return owner ? [{ owner, method, place }] : [];
}

/** Scala compiles a closure in `train` to a method such as `$anonfun$train$1`. */
function nameOf({ owner, method }: Frame): string {
  const className = owner.slice(owner.lastIndexOf(".") + 1).split("$")[0];
  return `${className}.${method.replace(/^\$anonfun\$/, "").split("$")[0]}`;
}

/** The outermost frame of the library is the call that the job made. */
function mlCallIn(frames: readonly Frame[]): string | undefined {
  const inLibrary = frames.filter(({ owner }) => ML_LIBRARY.test(owner));
  const outermost = inLibrary.findLast(({ owner }) => !ML_HELPER.test(owner)) ?? inLibrary.at(-1);
  // An estimator's `fit` is inherited, and reaches the algorithm as `train`.
  const isEstimator = outermost && !outermost.owner.includes(".mllib.");
  return outermost && (isEstimator ? nameOf(outermost).replace(/\.train\w*$/, ".fit") : nameOf(outermost));
}

function languageOf(frames: readonly Frame[], own: Frame | undefined): Language | undefined {
  if (frames.some(({ owner }) => owner.startsWith("py4j.") || owner.includes(".api.python."))) return "python";
  if (frames.some(({ owner }) => SQL_CLIENT.test(owner))) return "sql";
  if (!own) return undefined;
  return /\.java\b/.test(own.place) ? "java" : "scala";
}
