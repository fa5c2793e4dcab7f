import { groupedBy } from "../base/collections.ts";
import { severityRank } from "../base/finding.ts";
import { remembering } from "../base/remember.ts";
import type { Thresholds } from "../rules/diagnosis/run-rule.ts";
import type { SparkVersion } from "../spark/version.ts";
import { checkSettings } from "./check-settings.ts";
import type { CodeBase } from "./code-base/code-base.ts";
import { type CodeFile, type Module, mayUseSpark } from "./code-base/module.ts";
import type { Action, Attribution, Located } from "./finding.ts";
import type { Place, Program } from "./flow/model.ts";
import { traceProgram } from "./flow/trace.ts";
import { type Found, locate, type Mask, maskOf } from "./locate.ts";
import { actionOf, attributionOf, joinAttributions, mayRunJob } from "./log/attribution.ts";
import { spotsTo } from "./patterns/callers.ts";
import { LINT_RULES } from "./rules/index.ts";
import { lateSetting } from "./rules/late-setting.ts";
import type { Charge, LintRule } from "./rules/rule.ts";
import type { KnownSizes } from "./sizes/known.ts";
import { suppressionsIn, suppressor } from "./source/suppressions.ts";
import { readingWarnings, type UnreadQuery, unreadQuery } from "./unread.ts";

export interface LintOptions {
  isOff(rule: string): boolean;
  thresholdsOf(rule: LintRule): Thresholds;
  sizes: KnownSizes;
  sparkVersion?: SparkVersion | undefined;
  /** A log will be joined, which needs the actions and the attributions. */
  withLog: boolean;
}

/** What was found from one entry. `entry` is the key of its function, which a caller in another file knows more of. */
export interface FromEntry<Item> {
  entry: string | undefined;
  item: Item;
}

/** What the trace from one file found, in that file and in those that it calls. */
export interface LintedFile {
  findings: FromEntry<Located>[];
  actions: FromEntry<Action>[];
  unreadQueries: FromEntry<UnreadQuery>[];
  followed: ReadonlySet<string>;
  warnings: string[];
  /** It is a test that uses Spark. */
  isTest: boolean;
}

const CHARGES = new Map(LINT_RULES.map(({ id, charge }) => [id, charge]));

const suppressorOf = remembering(({ cells }: Module) =>
  suppressor(cells.flatMap(({ cell, comments }) => suppressionsIn(cell, comments))),
);

export function lintFile(file: CodeFile, codeBase: CodeBase, options: LintOptions): LintedFile {
  if (!mayUseSpark(file) || file.cells.length === 0) {
    const warnings = readingWarnings(codeBase.parse(file, true));
    return { findings: [], actions: [], unreadQueries: [], followed: new Set(), warnings, isTest: false };
  }
  const module = codeBase.module(file);
  // A test runs on a few rows, and is written to be read. Only its settings can be wrong.
  const isTest = codeBase.isTest(file);
  const program = traceProgram(module, options.sizes, isTest ? undefined : codeBase);
  const modules = new Map([module, ...program.imported].map((each) => [each.file.name, each]));
  const moduleAt = ({ cell }: Place): Module => modules.get(cell.file) as Module;
  const isSuppressed = ({ rule, call }: Found): boolean =>
    spotsTo(call).some((spot) => suppressorOf(moduleAt(spot.place))(rule, spot));
  const found = problemsIn(program, isTest, options).filter((each) => !isSuppressed(each));
  // In a test, only a setting that fails it is worth more than a word.
  if (isTest) for (const each of found) if (each.severity === "warning") each.severity = "info";
  const mask = maskOver([...modules.values()].map((each) => each.file));
  const from = <Item>({ entry }: { entry: number }, item: Item): FromEntry<Item> => ({
    entry: program.entries.get(entry),
    item,
  });
  const actions = options.withLog && !isTest ? program.calls.filter(mayRunJob) : [];
  return {
    findings: byPlace(found).map((same) => {
      const charge = options.withLog ? CHARGES.get(same[0].rule) : undefined;
      return from(same[0].call, locate(same[0], mask, charge && attributionOfAll(same, charge)));
    }),
    actions: actions.map((call) => from(call, actionOf(call, file.name))),
    unreadQueries: isTest ? [] : program.unreadSql.map((query) => from(query, unreadQuery(query))),
    followed: program.followed,
    warnings: readingWarnings(module.cells),
    isTest: isTest && program.calls.length > 0,
  };
}

function problemsIn(program: Program, isTest: boolean, options: LintOptions): Found[] {
  const rules = LINT_RULES.filter(({ id }) => !options.isOff(id) && !(isTest && id !== lateSetting.id));
  return [
    ...rules.flatMap((rule) =>
      rule.check(program, options.thresholdsOf(rule)).map((problem) => Object.assign(problem, { rule: rule.id })),
    ),
    ...checkSettings(program, options.sparkVersion).filter(({ rule }) => !options.isOff(rule)),
  ];
}

/** A secret of one file may reach a message about another. */
function maskOver(files: readonly CodeFile[]): Mask {
  return (text) => files.reduce((masked, file) => maskOf(file)(masked), text);
}

/** A function is traced once for each caller. What one entry finds at one place is one finding, and the most severe leads. */
function byPlace(found: readonly Found[]): [Found, ...Found[]][] {
  return groupedBy(
    found.toSorted((a, b) => severityRank(b.severity) - severityRank(a.severity)),
    ({ rule, call, at: { place } = call }) =>
      `${rule} ${call.entry} ${place.cell.file} ${place.cell.number} ${place.offset}`,
  );
}

function attributionOfAll(same: readonly Found[], charge: Charge): Attribution {
  return same.map((problem) => attributionOf(problem, charge)).reduce(joinAttributions);
}
