import { ruleCases } from "../../support/lint.ts";

ruleCases("large-closure", {
  py: {
    warning: [
      "table = {r.k: r.v for r in other.collect()}\nrdd.map(lambda x: table.get(x))",
      "table = list(range(1_000_000))\ndef look(x):\n    return table[x]\nf = udf(look)",
    ],
    info: ["import pickle\nmodel = pickle.load(open('m', 'rb'))\nrdd.map(lambda x: model.predict(x))"],
    quiet: [
      "table = sc.broadcast(rdd.collectAsMap())\nrdd.map(lambda x: table.value[x])",
      "table = {'a': 1}\nrdd.map(lambda x: table[x])",
      "table = rdd.collect()\nrdd.map(lambda table: table[0])",
    ],
  },
  scala: {
    warning: [
      'val ids = Source.fromFile("ids.txt").getLines().toSet\nrdd.filter(ids.contains)',
      "val table = rdd.map(pair).collect().toMap\nrdd.map(x => table(x))",
      'val table = Source.fromFile("products.tsv").getLines().map(pair).toMap\nrdd.map(x => table(x))',
    ],
    info: ['val table = Source.fromFile("stopwords.txt").getLines().toSet\nrdd.filter(x => table(x))'],
    quiet: ["val table = rdd.collect().toSet\nnames.filter(x => table(x))"],
  },
  java: {
    warning: [
      "Map<String, String> m = new HashMap<>(); for (String l : Files.readAllLines(p)) m.put(l, l); rdd.map(x -> m.get(x));",
      "Set<String> m = new HashSet<>(); String l; while ((l = in.readLine()) != null) m.add(l.trim()); rdd.filter(x -> m.contains(x));",
      'Set<String> ids = new HashSet<>(Files.readAllLines(Paths.get("ids.txt"))); rdd.filter(x -> ids.contains(x));',
      "double[] weights = new double[5_000_000]; rdd.map(x -> weights[x.length()]);",
    ],
    quiet: ["double[] weights = new double[5]; rdd.map(x -> weights[x.length()]);"],
  },
});
