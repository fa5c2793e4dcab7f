import { ruleCases } from "../../support/lint.ts";

ruleCases("sort-for-top", {
  py: {
    info: ["def best(r):\n    return r.sortByKey().take(5)"],
    warning: ["rdd.sortBy(len).take(10)"],
    quiet: ["df.orderBy('a').take(10)"],
  },
  scala: { warning: ["rdd.sortBy(_.length, ascending = false).first"], quiet: ["names.sortBy(_.length).take(3)"] },
  java: {
    warning: ["rdd.mapToPair(f).sortByKey().take(5);"],
    quiet: ['rdd.mapToPair(f).sortByKey().saveAsTextFile("x");'],
  },
});
