import type { Finding } from "../base/finding.ts";
import type { Charge } from "./rules/rule.ts";

export interface LintFinding extends Finding {
  /** The path as it was given, or as it was found under a folder that was. */
  file: string;
  /** Counted from 1. In a Jupyter notebook it counts within the cell, and everywhere else within the file. */
  line: number;
  /** Counted from 1, in UTF-16 code units. */
  column: number;
  /** In a notebook. Counted from 1, over cells of every type. */
  cell?: number;
  /** The better form, with names that stand for yours. */
  code?: string;
  /** With `--log`: the wall time of the stages that run this line. A fix saves at most that. */
  cost?: { wallMs: number; stageIds: number[] };
}

/** A call that a log may name. */
export interface Site {
  name: string;
  firstLine: number;
  lastLine: number;
  /** The line of the method's name. */
  line: number;
}

/** A finding, with what views and prices need beside it. */
export interface Located {
  finding: LintFinding;
  /** The line of code with its secrets masked, and the part to mark. */
  frame: { text: string; start: number; length: number };
  /** The line of the file, which differs from the finding's in a Jupyter notebook. */
  fileLine: number;
  attribution?: Attribution;
}

/** Where a log shows what a finding costs. */
export interface Attribution {
  charge: Charge;
  sites: Site[];
  /** The data also goes where its actions cannot be seen. */
  open: boolean;
}
