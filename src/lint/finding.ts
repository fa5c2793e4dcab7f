import type { Finding } from "../base/finding.ts";
import type { Storage } from "./flow/model.ts";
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
  /** Your own lines with the fix made. Absent where a fix could change the results. */
  code?: string;
  /** With `--log`: the wall time that this line took, and its stages. A fix saves at most that. */
  cost?: { wallMs: number; stageIds: number[] };
}

/** A call that a log may show. */
export interface Site {
  /** One call of a helper is one site for each way to it. */
  id: string;
  file: string;
  name: string;
  firstLine: number;
  lastLine: number;
  /** The line of the method's name. */
  line: number;
}

/** A site, with what tells it in a log that has no line for it. */
export interface Action extends Site {
  /** The file and the function that it was traced from. */
  origin: string;
  /** "write", "infer" for a reader, or the action's own name. */
  kind: string;
  target: Storage | undefined;
  /** Undefined stands for data from out of sight. */
  sources: (Storage | undefined)[];
  /** Some of its sources are behind a cache, so it may not read them. */
  usesCache: boolean;
  isRepeated: boolean;
}

/** A finding, with what views, prices and baselines need beside it. */
export interface Located {
  finding: LintFinding;
  /** The line of code with its secrets masked, and the part to mark. */
  frame: { text: string; start: number; length: number };
  /** The line of the file, which differs from the finding's in a Jupyter notebook. */
  fileLine: number;
  /** The statement that holds it, with its secrets masked. */
  statement(): string;
  /** The line above that statement, masked too. */
  lineAbove(): string;
  /** The change behind `code`, by offsets into its cell. */
  edit: { start: number; end: number; text: string } | undefined;
  attribution?: Attribution;
}

/** Where a log shows what a finding costs. */
export interface Attribution {
  charge: Charge;
  sites: Site[];
  /** The data also goes where its actions cannot be seen. */
  open: boolean;
  /** It is info only because the size of its data is not known. */
  awaitsSize: boolean;
}
