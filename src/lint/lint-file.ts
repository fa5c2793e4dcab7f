import { InputError } from "../base/errors.ts";
import { severityRank } from "../base/finding.ts";
import { formatCount } from "../base/format.ts";
import { didYouMean } from "../base/suggest.ts";
import { codeMasker } from "../privacy/mask-code.ts";
import { CONFIG_RULES } from "../rules/config/index.ts";
import type { Thresholds } from "../rules/diagnosis/run-rule.ts";
import type { SparkVersion } from "../spark/version.ts";
import { attributionOf, siteOf } from "./attribution.ts";
import { checkSettings } from "./check-settings.ts";
import type { Located, Site } from "./finding.ts";
import { mayUseSpark, type ParsedCell, traceProgram } from "./flow/trace.ts";
import { LINT_RULES } from "./rules/index.ts";
import { lateSetting } from "./rules/late-setting.ts";
import type { Charge, LintProblem, LintRule } from "./rules/rule.ts";
import { type Cell, lineAt, positionIn, rowText, startOfLineOver } from "./source/cell.ts";
import { cellsOf, type SourceFile } from "./source/file.ts";
import { suppressionsIn, suppressor } from "./source/suppressions.ts";
import type { Parse } from "./syntax/parser.ts";

export interface LintOptions {
  parse: Parse;
  isOff(rule: string): boolean;
  thresholdsOf(rule: LintRule): Thresholds;
  sparkVersion?: SparkVersion | undefined;
  /** No log will be joined, so call sites and attributions are left out. */
  withoutLog?: boolean;
}

export interface LintedFile {
  name: string;
  wasRead: boolean;
  findings: Located[];
  /** What could not be read. */
  warnings: string[];
  /** The calls to Spark that a log could name. A notebook has none: logs do not name its cells. */
  sites: Site[];
}

type Found = LintProblem & { rule: string; charge?: Charge | undefined };

const TEST_CODE =
  /^(?:(?:import|from) (?:static )?(?:pytest|unittest|org\.(?:junit|scalatest|testng))\b|def test_\w+\()/m;
/** Only generated code is longer, and each finding on a line masks and shows all of it. */
const LONGEST_LINE = 100_000;
const RULE_IDS = [...LINT_RULES, ...CONFIG_RULES].map(({ id }) => id);

export async function lintFile(file: SourceFile, options: LintOptions): Promise<LintedFile> {
  try {
    return await lint(file, options);
  } catch (error) {
    const isTooDeep = error instanceof RangeError;
    if (!isTooDeep && !(error instanceof InputError)) throw error;
    return unread(file.name, isTooDeep ? `${file.name} is nested too deeply to be linted.` : error.message);
  }
}

export function unread(name: string, why: string): LintedFile {
  return { name, wasRead: false, findings: [], warnings: [why], sites: [] };
}

async function lint(file: SourceFile, options: LintOptions): Promise<LintedFile> {
  const { name } = file;
  const { cells, notebook } = cellsOf(file);
  const where = (cell: Cell, offset: number): string =>
    `${name}${cell.fileLines ? `, cell ${cell.number}` : ""}, line ${lineAt(cell, offset)}`;
  for (const cell of cells) {
    const offset = startOfLineOver(cell, LONGEST_LINE);
    if (offset !== undefined)
      return unread(
        name,
        `${where(cell, offset)}: over ${formatCount(LONGEST_LINE)} characters, so the file is not linted.`,
      );
  }
  const isRelevant = notebook !== undefined || cells.some(mayUseSpark);
  const parsed: ParsedCell[] = [];
  for (const cell of cells) parsed.push({ cell, ...(await options.parse(cell.language, cell.text, !isRelevant)) });
  const suppressions = parsed.flatMap(({ cell, comments }) => suppressionsIn(cell, comments));
  const warnings = [
    ...parsed.flatMap(({ cell, errorAt }) =>
      errorAt === undefined
        ? []
        : `${where(cell, errorAt)}: a syntax error, or syntax that is not understood. Findings near it may be missed.`,
    ),
    ...suppressions.flatMap(({ cell, offset, rules }) =>
      rules
        .filter((rule) => !RULE_IDS.includes(rule))
        .map((rule) => `${where(cell, offset)}: there is no rule "${rule}" to ignore.${didYouMean(rule, RULE_IDS)}`),
    ),
  ];

  const program = traceProgram(parsed, notebook);
  // A test runs on a few rows, and is written to be read. Only its settings can be wrong.
  const isTest = cells.some(({ text }) => TEST_CODE.test(text));
  const isPriced = !notebook && !options.withoutLog;
  const isSuppressed = suppressor(suppressions);
  const found: Found[] = [
    ...LINT_RULES.filter(({ id }) => !options.isOff(id) && !(isTest && id !== lateSetting.id)).flatMap((rule) =>
      rule
        .check(program, options.thresholdsOf(rule))
        .map((problem) => Object.assign(problem, { rule: rule.id, charge: isPriced ? rule.charge : undefined })),
    ),
    ...checkSettings(program, options.sparkVersion).filter(({ rule }) => !options.isOff(rule)),
  ].filter(({ rule, call }) => !isSuppressed(rule, call.place, call.statement));
  const mask = found.length > 0 ? codeMasker(cells.map(({ text }) => text).join("\n")) : String;
  const sites = !isPriced
    ? []
    : program.calls
        .filter(({ role, on }) => role === "action" || on?.kind === "reader" || on?.kind === "rdd")
        .map(siteOf);
  return { name, wasRead: true, findings: byPlace(found).map((same) => locate(name, same, mask)), warnings, sites };
}

/** A function is traced once for each caller. What is found at one place is one finding, and the most severe leads. */
function byPlace(found: readonly Found[]): [Found, ...Found[]][] {
  const groups = new Map<string, [Found, ...Found[]]>();
  for (const each of found.toSorted((a, b) => severityRank(b.severity) - severityRank(a.severity))) {
    const { cell, offset } = each.call.place;
    const key = `${each.rule} ${cell.number} ${offset}`;
    if (!groups.get(key)?.push(each)) groups.set(key, [each]);
  }
  return [...groups.values()].sort(
    ([{ call: a }], [{ call: b }]) =>
      (a.place.cell.number ?? 0) - (b.place.cell.number ?? 0) || a.place.offset - b.place.offset,
  );
}

function locate(file: string, same: readonly [Found, ...Found[]], mask: (text: string) => string): Located {
  const [{ rule, severity, message, fix, better = {}, call, charge }] = same;
  const { cell, offset } = call.place;
  const { row, column } = positionIn(cell, offset);
  const written = rowText(cell, row);
  const text = mask(written);
  const code = better[call.language] ?? (call.language === "java" ? better.scala : undefined);
  const line = cell.firstLine + row;
  const attributions = charge ? same.map((problem) => attributionOf(problem, charge)) : [];
  return {
    finding: {
      rule,
      severity,
      message: mask(message),
      fix: fix ? mask(fix) : undefined,
      file,
      line,
      column: column + cell.margin + 1,
      cell: cell.number,
      code,
    },
    frame: {
      text,
      start: text === written ? column : Math.min(text.length, mask(written.slice(0, column)).length),
      length: /^(?:\w+(?: (?:BY|JOIN)\b)?|.)/i.exec(written.slice(column))?.[0].length ?? 1,
    },
    fileLine: cell.fileLines?.[row] ?? line,
    attribution: charge && {
      charge,
      sites: attributions.flatMap(({ sites }) => sites),
      open: attributions.some(({ open }) => open),
    },
  };
}
