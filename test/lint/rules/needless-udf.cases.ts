import { ruleCases } from "../../support/lint.ts";

ruleCases("needless-udf", {
  py: {
    warning: [
      "@F.udf(returnType=StringType())\ndef up(s):\n    return s.upper() if s is not None else None\ndf.select(up('a'))",
      "f = udf(lambda s: s.upper())\ndf.select(f('a'))",
      "@F.udf('string')\ndef clean(s):\n    '''Tidies.'''\n    if s is None:\n        return None\n    return s.strip().lower()\ndf.select(clean('a'))",
      "@udf\ndef band(n):\n    return 'high' if n > 100 else 'low'\ndf.select(band('a'))",
      "def twice(n):\n    return n * 2\nspark.udf.register('twice', twice)",
      "f = F.udf(len, 'int')\ndf.select(f('a'))",
      "import datetime as dt\nf = udf(lambda s: dt.datetime.strptime(s, '%Y').strftime('%y'))\ndf.select(f('a'))",
      "from datetime import datetime\nf = udf(lambda n: datetime.fromtimestamp(n / 1000))\ndf.select(f('a'))",
      "import re\nP = re.compile('a(.)')\ndef g(s):\n    m = P.search(s)\n    return m.group(1) if m else None\nf = udf(g)\ndf.select(f('a'))",
      "import json\nf = udf(lambda s: json.loads(s).get('a'))\ndf.select(f('a'))",
      "from hashlib import md5\nf = udf(lambda s: md5(s.encode()).hexdigest())\ndf.select(f('a'))",
      "NAMES = {1: 'a'}\nf = udf(lambda n: NAMES.get(n))\ndf.select(f('a'))",
      "f = udf(lambda a, b: (a, b))\ndf.select(f('a'))",
      "def g(s):\n    try:\n        return int(s)\n    except ValueError:\n        return None\nf = udf(g)\ndf.select(f('a'))",
    ],
    info: [
      "f = udf(lambda v, i: float(v[i]))\ndf.select(f('a', 'b'))",
      "unused = udf(lambda s: s.upper())",
      "def g(xs):\n    out = []\n    for x in xs:\n        out.append(x.name)\n    return out\nf = udf(g)",
    ],
    quiet: [
      "f = udf(lambda s: geocode(s).upper())",
      "import requests\nf = udf(lambda s: requests.get(s).text.upper())",
      "f = udf(lambda v: v * 2, VectorUDT())",
      "f = udf(lambda s: table[s])",
      "@F.pandas_udf('double')\ndef f(s):\n    return s * 2",
    ],
  },
  scala: {
    info: [
      "val f = udf((s: String) => Option(s).map(_.toLowerCase).orNull)",
      "val f = udf((s: String) => s.toUpperCase)",
      "val f = udf { s: String =>\n  s.trim\n}",
    ],
    quiet: ["val f = udf((s: String) => parse(s))"],
  },
  java: {
    info: ['spark.udf().register("f", (UDF1<String, String>) s -> s.trim(), t);'],
    quiet: ['spark.udf().register("f", (UDF1<String, String>) s -> parse(s), t);'],
  },
});
