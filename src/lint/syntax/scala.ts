import { type Concrete, each, insideQuotes, interpolated, type Lower, lowerBy, numberIn } from "./concrete.ts";
import {
  type Argument,
  amended,
  block,
  call,
  listNode,
  literal,
  type Node,
  named,
  type Parameter,
  unknown,
} from "./tree.ts";

const SIGNS: Record<string, string> = { "===": "==", "=!=": "!=", "!==": "!=" };
/** Scala binds an operator by its first character. These run from the loosest, after names, to the tightest. */
const PRECEDENCE = ["|", "^", "&", "=!", "<>", ":", "+-", "*/%"];
const isUpdate = (sign: string): boolean => /^[^\w=]+=$/.test(sign) && !/^[<>!]=$/.test(sign);

export const lowerScala: Lower = lowerBy(() => ({
  compilation_unit: (node) => block(node, node.children.map(lower)),
  ...each("block indented_block", blockOf),
  ...each("parenthesized_expression finally_clause colon_argument", (node) => lower(node.children.at(-1))),
  ...each("identifier operator_identifier wildcard", (node) => named(node, node.text.replaceAll("`", ""))),
  ...each("integer_literal floating_point_literal", numberIn),
  ...each("tuple_expression tuple_pattern identifiers", (node) => listNode(node, node.children.map(lower))),
  ...each("object_definition class_definition trait_definition package_object", classOf),
  package_clause: (node) => block(node, node.field("body")?.children.map(lower) ?? []),
  ...each("val_definition var_definition val_declaration var_declaration", (node) => ({
    kind: "assign",
    ...node.range,
    target: lower(node.field("pattern") ?? node.field("name")),
    value: node.field("value") && lower(node.field("value")),
    type: node.field("type")?.text,
    declares: true,
  })),
  ...each("function_definition function_declaration", (node) => ({
    kind: "function",
    ...node.range,
    name: nameOf(node),
    parameters: node.ofType("parameters").flatMap(({ children }) => children.map(parameterOf)),
    body: lower(node.field("body")),
    returns: node.field("return_type")?.text ?? (isProcedure(node) ? "Unit" : undefined),
  })),
  ...each("while_expression do_while_expression", (node) => ({
    kind: "loop",
    ...node.range,
    test: lower(node.field("condition")),
    body: lower(node.field("body")),
  })),
  ...each("return_expression throw_expression", (node) => ({
    kind: "exit",
    ...node.range,
    how: node.type === "return_expression" ? "return" : "throw",
    value: node.children[0] && lower(node.children[0]),
  })),
  ...each("typed_pattern ascription_expression", (node) => ({
    kind: "typed",
    ...node.range,
    value: lower(node.children[0]),
    type: node.children.at(-1)?.text ?? "",
  })),
  ...each("case_block indented_cases", partialFunction),
  case_class_pattern: (node) => unknown(node, node.fields("pattern").map(lower)),
  boolean_literal: (node) => literal(node, node.text === "true"),
  null_literal: (node) => literal(node, null),
  string: (node) => interpolated(node, insideQuotes(node), node.text.startsWith('"""')),
  interpolated_string_expression: interpolatedOf,
  quote_expression: (node) => column(node, literal(node, node.text.slice(1))),
  generic_function: (node) => lower(node.field("function")),
  field_expression: (node) => field(node, node.field("value"), node.field("field")),
  postfix_expression: (node) => field(node, node.children[0], node.children[1]),
  prefix_expression: (node) => call(node, lower(node.children[0]), node.text.charAt(0)),
  infix_expression: infix,
  call_expression: callOf,
  instance_expression: (node) => {
    const type = node.children[0]?.text.replace(/\[.*|^[\w.]*\./gs, "") ?? "";
    const made = amended(call(node, undefined, type), { args: node.field("arguments")?.children.map(argument) ?? [] });
    const body = node.ofType("template_body")[0]?.children.map(lower);
    return body ? unknown(node, [made, { kind: "class", ...node.range, name: "", parameters: [], body }]) : made;
  },
  assignment_expression: (node) => update(node, lower(node.field("left")), lower(node.field("right"))),
  lambda_expression: (node) => lambda(node, []),
  if_expression: (node) => ({
    kind: "branch",
    ...node.range,
    test: lower(node.field("condition")),
    arms: [lower(node.field("consequence")), lower(node.field("alternative"))],
  }),
  match_expression: (node) => ({
    kind: "branch",
    ...node.range,
    test: unknown(node, [lower(node.field("value"))]),
    arms: armsOf(node.field("body")),
  }),
  try_expression: (node) => {
    const handlers = node.ofType("catch_clause").flatMap(({ children }) => armsOf(children[0]));
    const attempt: Node = { kind: "branch", ...node.range, arms: [lower(node.field("body")), ...handlers] };
    return node.ofType("finally_clause").reduce((first: Node, last) => unknown(node, [first, lower(last)]), attempt);
  },
  for_expression: forOf,
  import_declaration: imports,
}));

const lower = lowerScala;
const nameOf = (node: Concrete): string => node.field("name")?.text ?? "";

/** `def run() { … }`, without an equals sign. */
function isProcedure(node: Concrete): boolean {
  const body = node.field("body");
  return body !== undefined && !node.source.slice(node.children.at(-2)?.end, body.start).includes("=");
}

function classOf(node: Concrete): Node {
  const members = node.field("body")?.children ?? [];
  const bases = (node.ofType("extends_clause")[0]?.children ?? []).flatMap(
    ({ type, text }) => (type !== "arguments" && /^[\w.]+/.exec(text)?.[0]) || [],
  );
  return {
    kind: "class",
    ...node.range,
    name: nameOf(node),
    parameters: node.ofType("class_parameters").flatMap(({ children }) => children.map(parameterOf)),
    body: members.map(lower),
    bases,
    constants: bases.includes("Enumeration") ? constantsIn(members) : undefined,
  };
}

/** `val Book, Film = Value` declares two. */
function constantsIn(members: readonly Concrete[]): number {
  return members
    .filter(({ type }) => type === "val_definition")
    .reduce((count, member) => count + (member.field("pattern")?.text.split(",").length ?? 1), 0);
}

/** In `{ x => a; b }` the grammar ends the lambda after `a`. */
function blockOf(node: Concrete): Node {
  const [first, ...rest] = node.children;
  return first?.type === "lambda_expression" ? lambda(first, rest) : block(node, node.children.map(lower), true);
}

function lambda(node: Concrete, rest: Concrete[]): Node {
  const written = node.field("parameters");
  const parameters = (written?.type === "bindings" ? written.children : written ? [written] : []).map(parameterOf);
  const statements = [...node.children.filter((child) => child !== written), ...rest].map(lower);
  const range = { start: node.start, end: rest.at(-1)?.end ?? node.end };
  return { kind: "function", ...range, parameters, body: block(range, statements) };
}

function parameterOf(node: Concrete): Parameter {
  const fallback = node.field("default_value") && lower(node.field("default_value"));
  return { target: named(node, (node.field("name") ?? node).text), type: node.field("type")?.text, fallback };
}

function armsOf(cases: Concrete | undefined): Node[] {
  return (cases?.ofType("case_clause") ?? []).map((arm) => {
    const bind: Node = { kind: "assign", ...arm.range, target: lower(arm.field("pattern")), declares: true };
    return block(arm, [bind, ...[...arm.ofType("guard"), ...arm.fields("body")].map(lower)], true);
  });
}

function partialFunction(node: Concrete): Node {
  const [only, ...others] = node.ofType("case_clause");
  if (!only || others.length > 0)
    return {
      kind: "function",
      ...node.range,
      parameters: [],
      body: { kind: "branch", ...node.range, arms: armsOf(node) },
    };
  const body = block(only, [...only.ofType("guard"), ...only.fields("body")].map(lower));
  return { kind: "function", ...node.range, parameters: [{ target: lower(only.field("pattern")) }], body };
}

function column(at: Concrete, name: Node): Node {
  return call(at, { kind: "spark", ...at.range, part: "functions" }, "col", [name]);
}

function interpolatedOf(node: Concrete): Node {
  const [prefix, string = node] = node.children;
  const holes = string.ofType("interpolation").map((hole) => [hole, lower(hole.children[0])] as const);
  const text = interpolated(node, insideQuotes(string), prefix?.text === "raw", holes);
  return prefix?.text === "$" ? column(node, text) : text;
}

function field(at: Concrete, owner: Concrete | undefined, name: Concrete | undefined): Node {
  if (name?.text === "_") return lower(owner);
  return amended(call(at, lower(owner), name?.text ?? ""), { nameStart: name?.start ?? at.start, bare: true });
}

function callOf(node: Concrete): Node {
  const callee = lower(node.field("function"));
  const given = node.field("arguments");
  const args = given?.type === "arguments" ? given.children.map(argument) : [{ value: withPlaceholders(given) }];
  if (callee.kind === "name") return amended(call(node, undefined, callee.name), { args });
  // A second list of arguments continues the first, but after `()` it is an index.
  if (callee.kind === "call" && /^\w/.test(callee.name) && (callee.bare || callee.args.length > 0))
    return amended(callee, { start: node.start, end: node.end, bare: false, args: [...callee.args, ...args] });
  return amended(call(node, callee, "()"), { args });
}

function argument(node: Concrete): Argument {
  if (node.type === "assignment_expression" && node.field("left")?.type === "identifier")
    return { name: node.field("left")?.text, value: withPlaceholders(node.field("right")) };
  if (node.type === "ascription_expression" && /_\s*\*$/.test(node.text))
    return { name: "*", value: lower(node.children[0]) };
  return { value: withPlaceholders(node) };
}

/** `_.a + _.b` is a function of as many parameters as it has underscores. */
function withPlaceholders(node: Concrete | undefined): Node {
  const value = lower(node);
  const holes = (each: Node | undefined): Node[] => {
    if (each?.kind === "name") return each.name === "_" ? [each] : [];
    if (each?.kind === "block") return each.body.length === 1 ? holes(each.body[0]) : [];
    return each?.kind === "call" ? [each.target, ...each.args.map((arg) => arg.value)].flatMap(holes) : [];
  };
  const parameters = (value.kind === "name" ? [] : holes(value)).map((hole, index) => ({
    target: Object.assign(hole, { name: `_$${index}` }),
  }));
  if (parameters.length > 0) return { kind: "function", start: value.start, end: value.end, parameters, body: value };
  return value.kind === "block" && value.body.length === 1 && value.body[0]?.kind === "function"
    ? value.body[0]
    : value;
}

function update(at: { start: number; end: number }, target: Node, value: Node): Node {
  return { kind: "assign", start: at.start, end: at.end, target, value, declares: false };
}

/** The grammar gives every operator the same precedence, so the chain is bracketed anew. */
function infix(node: Concrete): Node {
  const rest: [sign: Concrete, operand: Concrete][] = [];
  let first: Concrete | undefined = node;
  for (; first?.type === "infix_expression"; first = first.field("left"))
    rest.push([first.field("operator") ?? first, first.field("right") ?? first]);
  const rank = ({ text }: Concrete): number =>
    isUpdate(text) ? -2 : PRECEDENCE.findIndex((signs) => signs.includes(text.charAt(0)));
  const climb = (operand: Node, least: number): Node => {
    let left = operand;
    for (let next = rest.at(-1); next && rank(next[0]) >= least; next = rest.at(-1)) {
      const [sign, written] = next;
      rest.pop();
      const right = climb(/^\w/.test(sign.text) ? withPlaceholders(written) : lower(written), rank(sign) + 1);
      const range = { start: left.start, end: right.end };
      const name = isUpdate(sign.text) ? sign.text.slice(0, -1) : (SIGNS[sign.text] ?? sign.text);
      const applied =
        name === "->" || name === "→"
          ? listNode(range, [left, right])
          : amended(call(range, left, name, [right]), { nameStart: sign.start });
      left = isUpdate(sign.text) ? update(range, left, applied) : applied;
    }
    return left;
  };
  return climb(lower(first), -2);
}

function forOf(node: Concrete): Node {
  const steps = node.ofType("enumerators")[0];
  const body = node.field("body");
  const yields = /\byield\s*$/.test(node.source.slice(steps?.end, body?.start));
  const loops = (steps?.children ?? []).reduceRight((inner: Node, step): Node => {
    const [pattern, value, ...guards] = step.children;
    const guarded = (tests: Concrete[]): Node =>
      tests.length > 0
        ? { kind: "branch", ...node.range, test: unknown(step, tests.map(lower)), arms: [inner] }
        : inner;
    if (!pattern || !value || pattern.type === "guard") return guarded(step.children);
    if (node.source.slice(pattern.end, value.start).includes("="))
      return block(node, [
        { kind: "assign", ...step.range, target: lower(pattern), value: lower(value), declares: true },
        inner,
      ]);
    return { kind: "loop", ...node.range, item: lower(pattern), over: lower(value), body: guarded(guards), yields };
  }, lower(body));
  return block(node, [loops], true);
}

function imports(node: Concrete): Node {
  const path = node.fields("path").map(({ text }) => text);
  const selectors = node.children
    .filter(({ role }) => role !== "path")
    .flatMap((each) => (each.type === "namespace_selectors" ? each.children : [each]));
  const imported = (name: string, parts: string[]): Node => ({
    kind: "import",
    ...node.range,
    name,
    path: parts.join("."),
  });
  if (selectors.length === 0) return imported(path.at(-1) ?? "", path);
  return block(
    node,
    selectors.map((each) =>
      each.type === "namespace_wildcard"
        ? imported("*", path)
        : imported((each.field("alias") ?? each).text, [...path, (each.field("name") ?? each).text]),
    ),
  );
}
