import { type Concrete, each, interpolated, type Lower, lowerBy, numberIn } from "./concrete.ts";
import {
  type Argument,
  amended,
  block,
  call,
  dottedName,
  listNode,
  literal,
  type Node,
  named,
  nodesIn,
  type Parameter,
  unknown,
} from "./tree.ts";

const SIGNS: Record<string, string> = { and: "&&", or: "||", is: "==", "is not": "!=" };
const SPREADS: Record<string, string> = { list_splat: "*", dictionary_splat: "**" };

export const lowerPython: Lower = lowerBy(() => ({
  ...each("module block with_clause", (node) => block(node, node.children.map(lower))),
  ...each("expression_statement parenthesized_expression await with_item as_pattern_target", (node) =>
    node.children.length === 1 ? lower(node.children[0]) : listNode(node, node.children.map(lower)),
  ),
  ...each("else_clause finally_clause", (node) => lower(node.children.at(-1))),
  ...each("list tuple set expression_list pattern_list tuple_pattern list_pattern dictionary pair", (node) =>
    listNode(node, node.children.map(lower)),
  ),
  ...each("integer float", numberIn),
  ...each("true false", (node) => literal(node, node.type === "true")),
  ...each("binary_operator boolean_operator", (node) =>
    operation(node, lower(node.field("left")), node.field("operator")?.text ?? "", lower(node.field("right"))),
  ),
  ...each("list_comprehension set_comprehension dictionary_comprehension generator_expression", comprehension),
  ...each("function_definition lambda", functionOf),
  ...each("import_statement import_from_statement", imports),
  identifier: (node) => named(node, node.text),
  none: (node) => literal(node, null),
  string: stringOf,
  concatenated_string: (node) => ({ kind: "text", ...node.range, parts: node.children.map(lower) }),
  attribute: (node) => amended(member(node, node), { bare: true }),
  call: callOf,
  subscript: (node) => call(node, lower(node.field("value")), "[]", node.fields("subscript").map(lower)),
  // Only a slice from the start is told apart: it takes the first so many.
  slice: (node) => call(node, undefined, /^0?\s*:[^:-]+$/.test(node.text) ? ":n" : ":", node.children.map(lower)),
  comparison_operator: (node) => {
    const sides = node.children.filter(({ role }) => role !== "operators");
    const [left, right, ...rest] = sides;
    if (!left || !right || rest.length > 0) return unknown(node, sides.map(lower));
    // The grammar gives `is not` and `not in` as two tokens.
    const sign = node
      .fields("operators")
      .map(({ text }) => text)
      .join(" ");
    return operation(node, lower(left), sign, lower(right));
  },
  not_operator: (node) => call(node, lower(node.field("argument")), "!"),
  unary_operator: (node) =>
    call(node, lower(node.field("argument")), node.field("operator")?.text === "~" ? "!" : node.text.charAt(0)),
  assignment: (node) => ({
    ...assignment(node, node.field("left"), node.field("right") && lower(node.field("right"))),
    type: node.field("type")?.text,
  }),
  augmented_assignment: (node) => {
    const sign = node.field("operator")?.text.slice(0, -1) ?? "";
    const value = call(node, lower(node.field("left")), sign, [lower(node.field("right"))]);
    return assignment(node, node.field("left"), value);
  },
  named_expression: (node) => assignment(node, node.field("name"), lower(node.field("value"))),
  as_pattern: (node) => assignment(node, node.field("alias"), lower(node.children[0])),
  with_statement: (node) => block(node, node.children.map(lower)),
  conditional_expression: (node) => {
    const [then, test, otherwise] = node.children;
    return { kind: "branch", ...node.range, test: lower(test), arms: [lower(then), lower(otherwise)] };
  },
  if_statement: (node) => ifOf(node, node.fields("alternative")),
  assert_statement: (node) => ({
    kind: "branch",
    ...node.range,
    test: lower(node.children[0]),
    arms: [block(node, []), block(node, [...node.children.slice(1).map(lower), exit(node, "throw")])],
  }),
  match_statement: (node) => ({
    kind: "branch",
    ...node.range,
    test: unknown(node, node.fields("subject").map(lower)),
    arms: (node.field("body")?.children ?? []).map((arm) => lower(arm.field("consequence"))),
  }),
  try_statement: (node) => {
    const attempt = block(node, [node.field("body"), ...node.ofType("else_clause")].map(lower));
    const handlers = node.ofType("except_clause", "except_group_clause").map((arm) => lower(arm.children.at(-1)));
    const arms = [attempt, ...handlers];
    return block(node, [{ kind: "branch", ...node.range, arms }, ...node.ofType("finally_clause").map(lower)]);
  },
  for_statement: (node) =>
    withElse(node, {
      kind: "loop",
      ...node.range,
      item: lower(node.field("left")),
      over: lower(node.field("right")),
      body: lower(node.field("body")),
    }),
  while_statement: (node) =>
    withElse(node, {
      kind: "loop",
      ...node.range,
      test: lower(node.field("condition")),
      body: lower(node.field("body")),
    }),
  return_statement: (node) => exit(node, "return", node.children[0]),
  raise_statement: (node) => exit(node, "throw", node.children[0]),
  break_statement: (node) => exit(node, "break"),
  continue_statement: (node) => exit(node, "continue"),
  decorated_definition: (node) => {
    const definition = lower(node.field("definition"));
    const decorators = node.ofType("decorator").map(({ children }) => lower(children[0]));
    if (decorators.some((each) => dottedName(each)?.endsWith("contextmanager"))) yieldAsReturn(definition, node.source);
    return definition.kind === "function" ? { ...definition, ...node.range, decorators } : definition;
  },
  class_definition: classOf,
}));

const lower = lowerPython;

function operation(at: Concrete, left: Node, sign: string, right: Node): Node {
  const name = sign.replace(/\s+/, " ");
  return call(at, left, SIGNS[name] ?? name, [right]);
}

function assignment(at: Concrete, target: Concrete | undefined, value: Node | undefined): Node & { kind: "assign" } {
  return { kind: "assign", ...at.range, target: lower(target), value, declares: true };
}

function exit(at: Concrete, how: "return" | "throw" | "break" | "continue", value?: Concrete): Node {
  return { kind: "exit", ...at.range, how, value: value && lower(value) };
}

function member(at: Concrete, attribute: Concrete): Node & { kind: "call" } {
  const name = attribute.field("attribute");
  return amended(call(at, lower(attribute.field("object")), name?.text ?? ""), { nameStart: name?.start ?? at.start });
}

function callOf(node: Concrete): Node {
  const callee = node.field("function");
  const given = node.field("arguments");
  const args = given?.type === "argument_list" ? given.children.map(argument) : [{ value: lower(given) }];
  if (callee?.type === "attribute") return amended(member(node, callee), { args });
  if (callee?.type === "identifier") return amended(call(node, undefined, callee.text), { args });
  return amended(call(node, lower(callee), "()"), { args });
}

function argument(node: Concrete): Argument {
  if (node.type === "keyword_argument") return { name: node.field("name")?.text, value: lower(node.field("value")) };
  const name = SPREADS[node.type];
  return { name, value: lower(name ? node.children[0] : node) };
}

function stringOf(node: Concrete): Node {
  const open = node.children[0];
  const close = node.children.at(-1);
  const holes = node.ofType("interpolation").map((hole) => [hole, lower(hole.field("expression"))] as const);
  const inner = { start: open?.end ?? node.start, end: close?.start ?? node.end };
  return interpolated(node, inner, /r/i.test(open?.text ?? ""), holes);
}

function ifOf(node: Concrete, [next, ...rest]: Concrete[]): Node {
  const otherwise = next?.type === "elif_clause" ? ifOf(next, rest) : next ? lower(next) : block(node, []);
  const arms = [lower(node.field("consequence")), otherwise];
  return { kind: "branch", ...node.range, test: lower(node.field("condition")), arms };
}

function withElse(node: Concrete, loop: Node): Node {
  return node.field("alternative") ? block(node, [loop, lower(node.field("alternative"))]) : loop;
}

function comprehension(node: Concrete): Node {
  const loops = node.ofType("for_in_clause", "if_clause").reduceRight(
    (body: Node, clause): Node =>
      clause.type === "if_clause"
        ? { kind: "branch", ...node.range, test: lower(clause.children[0]), arms: [body] }
        : {
            kind: "loop",
            ...node.range,
            item: lower(clause.field("left")),
            over: lower(clause.field("right")),
            body,
            yields: true,
          },
    lower(node.field("body")),
  );
  return block(node, [loops], true);
}

function functionOf(node: Concrete): Node {
  const parameters = (node.field("parameters")?.children ?? [])
    .filter(({ type }) => !type.endsWith("_separator"))
    .map((parameter): Parameter => {
      const name = parameter.field("name") ?? (parameter.type === "typed_parameter" && parameter.children[0]);
      return {
        target: named(parameter, (name || parameter).text),
        type: parameter.field("type")?.text,
        fallback: parameter.field("value") && lower(parameter.field("value")),
      };
    });
  return {
    kind: "function",
    ...node.range,
    name: node.field("name")?.text,
    parameters,
    body: lower(node.field("body")),
    returns: node.field("return_type")?.text,
  };
}

/** What a context manager yields is what its `with` gets. */
function yieldAsReturn(definition: Node, source: string): void {
  for (const node of nodesIn(definition))
    if (node.kind === "unknown" && source.startsWith("yield", node.start))
      Object.assign(node, { kind: "exit", how: "return", value: node.children[0] });
}

function classOf(node: Concrete): Node {
  const body = node.field("body")?.children.map(lower) ?? [];
  const bases = (node.field("superclasses")?.children ?? []).flatMap(
    ({ text }) => /^[\w.]+(?!.*=)/.exec(text)?.[0] ?? [],
  );
  const isEnum = bases.some((base) => base.endsWith("Enum"));
  const constants = isEnum ? body.filter(({ kind }) => kind === "assign").length : undefined;
  return { kind: "class", ...node.range, name: node.field("name")?.text ?? "", parameters: [], body, bases, constants };
}

function imports(node: Concrete): Node {
  const module = node.field("module_name")?.text;
  const imported = node.fields("name").map((item): Node => {
    const full = (item.field("name") ?? item).text;
    const alias = item.field("alias")?.text;
    const [first = ""] = full.split(".");
    const path = module ? `${module.replace(/\.$/, "")}.${full}` : alias ? full : first;
    return { kind: "import", ...node.range, name: alias ?? first, path };
  });
  return node.ofType("wildcard_import").length > 0
    ? { kind: "import", ...node.range, name: "*", path: module ?? "" }
    : block(node, imported);
}
