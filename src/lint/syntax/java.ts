import { type Concrete, each, insideQuotes, interpolated, type Lower, lowerBy, numberIn } from "./concrete.ts";
import { amended, block, call, listNode, literal, type Node, named, type Parameter, unknown } from "./tree.ts";

export const lowerJava: Lower = lowerBy(() => ({
  ...each("program resource_specification", (node) => block(node, node.children.map(lower))),
  ...each("block constructor_body static_initializer switch_block_statement_group", (node) =>
    block(node, node.children.map(lower), true),
  ),
  ...each("expression_statement parenthesized_expression finally_clause labeled_statement catch_clause", (node) =>
    lower(node.children.at(-1)),
  ),
  ...each("identifier this", (node) => named(node, node.text)),
  ...each("decimal_integer_literal hex_integer_literal decimal_floating_point_literal", numberIn),
  ...each("true false", (node) => literal(node, node.type === "true")),
  ...each("class_declaration enum_declaration interface_declaration record_declaration", (node) => ({
    kind: "class",
    ...node.range,
    name: node.field("name")?.text ?? "",
    parameters: parametersOf(node),
    body: node.field("body")?.children.map(lower) ?? [],
    bases: /^extends\s+([\w.]+)/.exec(node.field("superclass")?.text ?? "")?.slice(1),
    constants: node.field("body")?.ofType("enum_constant").length || undefined,
  })),
  enum_body_declarations: (node) => block(node, node.children.map(lower)),
  ...each("method_declaration constructor_declaration lambda_expression", functionOf),
  ...each("local_variable_declaration field_declaration constant_declaration", (node) =>
    block(
      node,
      node.fields("declarator").map((declarator) => declaration(node, declarator)),
    ),
  ),
  ...each("if_statement ternary_expression", (node) => ({
    kind: "branch",
    ...node.range,
    test: lower(node.field("condition")),
    arms: [lower(node.field("consequence")), lower(node.field("alternative"))],
  })),
  ...each("while_statement do_statement", (node) => ({
    kind: "loop",
    ...node.range,
    test: lower(node.field("condition")),
    body: lower(node.field("body")),
  })),
  ...each("try_statement try_with_resources_statement", (node) => {
    const attempt = block(node, [...node.fields("resources"), node.field("body")].map(lower));
    const arms = [attempt, ...node.ofType("catch_clause").map(lower)];
    return block(node, [{ kind: "branch", ...node.range, arms }, ...node.ofType("finally_clause").map(lower)]);
  }),
  ...each("return_statement throw_statement", (node) => ({
    kind: "exit",
    ...node.range,
    how: node.type === "return_statement" ? "return" : "throw",
    value: node.children[0] && lower(node.children[0]),
  })),
  break_statement: (node) => ({ kind: "exit", ...node.range, how: "break" }),
  continue_statement: (node) => ({ kind: "exit", ...node.range, how: "continue" }),
  resource: (node) => declaration(node, node),
  null_literal: (node) => literal(node, null),
  string_literal: (node) => interpolated(node, insideQuotes(node), false),
  array_initializer: (node) => listNode(node, node.children.map(lower)),
  array_creation_expression: (node) =>
    node.field("value")
      ? lower(node.field("value"))
      : call(node, undefined, "new[]", [lower(node.field("dimensions")?.children[0])]),
  array_access: (node) => call(node, lower(node.field("array")), "[]", [lower(node.field("index"))]),
  field_access: (node) => amended(member(node, node.field("field"), []), { bare: true }),
  method_invocation: (node) => member(node, node.field("name"), node.field("arguments")?.children ?? []),
  method_reference: (node) => {
    const [owner, method] = node.children;
    return amended(call(node, named(node, owner?.text ?? ""), method?.text ?? "new"), { bare: true });
  },
  object_creation_expression: creation,
  binary_expression: (node) =>
    call(node, lower(node.field("left")), node.field("operator")?.text ?? "", [lower(node.field("right"))]),
  unary_expression: (node) => call(node, lower(node.field("operand")), node.field("operator")?.text ?? ""),
  update_expression: (node) => reassignment(node, node.children[0], "+", literal(node, 1)),
  assignment_expression: (node) =>
    reassignment(node, node.field("left"), node.field("operator")?.text.slice(0, -1) ?? "", lower(node.field("right"))),
  cast_expression: (node) => ({
    kind: "typed",
    ...node.range,
    value: lower(node.field("value")),
    type: node.field("type")?.text ?? "",
  }),
  switch_expression: (node) => ({
    kind: "branch",
    ...node.range,
    test: unknown(node, [lower(node.field("condition"))]),
    arms: node.field("body")?.children.map(switchArm) ?? [],
  }),
  enhanced_for_statement: (node) => ({
    kind: "loop",
    ...node.range,
    item: { kind: "typed", ...node.range, value: lower(node.field("name")), type: node.field("type")?.text ?? "" },
    over: lower(node.field("value")),
    body: lower(node.field("body")),
  }),
  for_statement: countingLoop,
  import_declaration: (node) => {
    const path = node.children[0]?.text ?? "";
    const name = node.ofType("asterisk").length > 0 ? "*" : path.replace(/^.*\./, "");
    return { kind: "import", ...node.range, name, path };
  },
}));

const lower = lowerJava;
const isNotBreak = ({ type }: Concrete): boolean => type !== "break_statement";

/** `case 1 -> value;` gives its value. */
function switchArm(arm: Concrete): Node {
  return arm.type === "switch_rule"
    ? lower(arm.children.at(-1))
    : block(arm, arm.children.filter(isNotBreak).map(lower));
}

function member(node: Concrete, name: Concrete | undefined, args: Concrete[]): Node & { kind: "call" } {
  const target = node.field("object") && lower(node.field("object"));
  return amended(call(node, target, name?.text ?? "", args.map(lower)), { nameStart: name?.start ?? node.start });
}

function declaration(statement: Concrete, declarator: Concrete): Node {
  const value = declarator.field("value") && lower(declarator.field("value"));
  const type = statement.field("type")?.text;
  return { kind: "assign", ...statement.range, target: lower(declarator.field("name")), value, type, declares: true };
}

function reassignment(at: Concrete, target: Concrete | undefined, sign: string, right: Node): Node {
  const value = sign ? call(at, lower(target), sign, [right]) : right;
  return { kind: "assign", ...at.range, target: lower(target), value, declares: false };
}

function parametersOf(node: Concrete): Parameter[] {
  const written = node.field("parameters");
  return (written?.type === "identifier" ? [written] : (written?.children ?? [])).map((parameter) => {
    const name = parameter.field("name") ?? parameter.ofType("variable_declarator")[0] ?? parameter;
    return { target: named(name, name.text), type: parameter.field("type")?.text };
  });
}

function functionOf(node: Concrete): Node {
  return {
    kind: "function",
    ...node.range,
    name: node.field("name")?.text,
    parameters: parametersOf(node),
    body: lower(node.field("body")),
    returns: node.field("type")?.text,
  };
}

/** An anonymous class of one method is how Java wrote a lambda before it had them. */
function creation(node: Concrete): Node {
  const members = node.ofType("class_body")[0]?.children.map(lower);
  const [method, ...others] = members?.filter((each) => each.kind === "function") ?? [];
  if (method && others.length === 0) return { ...method, name: undefined };
  const type = node.field("type")?.text.replace(/<.*|^[\w.]*\./gs, "") ?? "";
  const made = call(node, undefined, type, node.field("arguments")?.children.map(lower));
  return members
    ? unknown(node, [made, { kind: "class", ...node.range, name: "", parameters: [], body: members }])
    : made;
}

/** `for (int i = a; i < b; i++)` runs over a range. Any other is a `while`. */
function countingLoop(node: Concrete): Node {
  const counter = node.field("init")?.field("declarator");
  const test = node.field("condition");
  const body = lower(node.field("body"));
  if (
    counter &&
    test?.field("left")?.text === counter.field("name")?.text &&
    /^<=?$/.test(test?.children[1]?.text ?? "")
  ) {
    const over = call(node, lower(counter.field("value")), test?.children[1]?.text === "<" ? "until" : "to", [
      lower(test?.field("right")),
    ]);
    return block(node, [{ kind: "loop", ...node.range, item: lower(counter.field("name")), over, body }], true);
  }
  const round = block(node, [body, ...node.fields("update").map(lower)]);
  const loop: Node = { kind: "loop", ...node.range, test: lower(test), body: round };
  return block(node, [...node.fields("init").map(lower), loop], true);
}
