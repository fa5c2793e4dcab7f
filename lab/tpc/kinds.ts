/** The kinds of operator that a profiler of task threads can see. */
export const OPERATOR_KINDS = [
  "scan",
  "join",
  "aggregate",
  "sort",
  "window",
  "shuffle",
  "compute",
  "write",
  "python",
] as const;

export type OperatorKind = (typeof OPERATOR_KINDS)[number];

export type SampleKind = OperatorKind | "overhead" | "unattributed";

export const isOperatorKind = (kind: string): kind is OperatorKind => OPERATOR_KINDS.some((known) => known === kind);
