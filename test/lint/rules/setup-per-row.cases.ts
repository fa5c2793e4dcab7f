import { ruleCases } from "../../support/lint.ts";

ruleCases("setup-per-row", {
  py: {
    warning: [
      "def send(row):\n    boto3.client('s3').put_object(Body=row)\nrdd.foreach(send)",
      "def model():\n    return spacy.load('en')\nf = udf(lambda text: model()(text).lang)",
    ],
    quiet: [
      "def send(rows):\n    boto3.client('s3').put_object(Body=rows)\nrdd.foreachPartition(send)",
      "def read(path):\n    file = open(path)\n    return pickle.load(file)\nrdd.map(read).count()",
      "def tag(text):\n    global nlp\n    if nlp is None:\n        nlp = spacy.load('en')\n    return nlp(text)\nf = udf(tag)",
      "@lru_cache()\ndef model():\n    return spacy.load('en')\nf = udf(lambda text: model()(text).lang)",
      "sc.parallelize(keys).foreach(lambda key: boto3.client('s3').delete_object(Key=key))",
    ],
  },
  scala: {
    warning: ["rdd.foreach { line => val db = DriverManager.getConnection(url); insert(db, line) }"],
    info: ['rdd.map(line => new SimpleDateFormat("yyyy").parse(line)).count()'],
    quiet: ["rdd.map(line => new CSVParser(line)).count()"],
  },
  java: { info: ["rdd.map(line -> new ObjectMapper().readTree(line)).count();"] },
});
