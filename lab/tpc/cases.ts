import { join } from "node:path";
import { LAB_HOME } from "../install.ts";
import type { Application } from "./application.ts";

const range = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, index) => first + index);

/** Many queries share a JVM, so that little of their time is start-up. */
export const APPLICATIONS: Readonly<Record<string, Application>> = {
  tpch: { suite: "tpch", scale: 2, queries: range(1, 22) },
  "tpcds-1": { suite: "tpcds", scale: 2, queries: range(1, 33) },
  "tpcds-2": { suite: "tpcds", scale: 2, queries: range(34, 66) },
  "tpcds-3": { suite: "tpcds", scale: 2, queries: range(67, 99) },
};

export const folderOf = (name: string): string => join(LAB_HOME, "tpc", name);
