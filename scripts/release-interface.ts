// Reads the public interface of a built copy of sparkwright from outside, as a program that uses it would meet it.

import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import ts from "typescript";

/**
 * Each name, with what a program may rely on about it. A trait is worded so that a compatible change only adds traits:
 * an input is marked "optional" and an output "required", and the type of an output is a single trait.
 */
export type Traits = Record<string, string[]>;
type Entry = [name: string, traits: string[]];

/** `root` is the folder that holds `package.json` and `dist`. */
export const READERS = {
  commands: readCommands,
  package: readPackage,
  library: readLibrary,
  json: readSchemas,
  rules: readRules,
  variables: readVariables,
  job: readJobArguments,
  routes: readRoutes,
} satisfies Record<string, (root: string) => Traits | Promise<Traits>>;

/** What `today` lacks of `released`, a line for each loss. */
export function losses(released: Traits, today: Traits): string[] {
  return Object.entries(released).flatMap(([name, traits]) => {
    const kept = today[name];
    if (!kept) return [`${name} is gone`];
    const lost = traits.filter((trait) => !kept.includes(trait));
    return lost.length === 0 ? [] : [`${name} lost [${lost.join(", ")}], and has [${kept.join(", ")}]`];
  });
}

const when = (condition: unknown, trait: string): string[] => (condition ? [trait] : []);
const choice = (value: unknown): string => `=${value}`;
const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), "utf8"));

async function outputOf(root: string, args: string[]): Promise<string> {
  return (await promisify(execFile)(process.execPath, [join(root, "dist", "cli.js"), ...args])).stdout;
}

/** The rows of a help text under each heading: a term, and its description with the wrapping undone. */
function helpRows(help: string): { heading: string; term: string; description: string }[] {
  return help.split("\n\n").flatMap((block) => {
    const [heading = "", ...rows] = block.replace(/\n {3,}/g, " ").split("\n");
    return rows.map((row) => {
      const [term = "", description = ""] = row.trim().split(/ {2,}/);
      return { heading, term, description };
    });
  });
}

function flagsIn(command: string, help: string): Entry[] {
  return helpRows(help).flatMap(({ term, description }): Entry[] => {
    const [, short, long, value] = /^(?:(-\w), )?(--[\w-]+)( [<[].*)?$/.exec(term) ?? [];
    if (!long) return [];
    const choices: unknown[] = JSON.parse(`[${/choices: ((?:"[^"]*"(?:, (?="))?)+)/.exec(description)?.[1] ?? ""}]`);
    const initial = /default: "([^"]*)"/.exec(description)?.[1];
    const traits = [
      ...when(short, `${short}`),
      value ? "value" : "switch",
      ...when(description.includes("repeatable"), "repeatable"),
      ...choices.map(choice),
      ...when(initial, `default ${initial}`),
    ];
    return [[`${command} ${long}`, traits]];
  });
}

/** The numbers of arguments that a command takes, from a term such as `compare [options] <before> <after>`. */
function argumentCounts(term: string): string[] {
  const declared = term.replace("[options]", "").match(/<[^>]+>|\[[^\]]+\]/g) ?? [];
  const least = declared.filter((argument) => argument.startsWith("<")).length;
  const counts = Array.from({ length: declared.length - least + 1 }, (_, more) => `arguments ${least + more}`);
  return [...counts, ...when(term.includes("..."), "more arguments")];
}

async function readCommands(root: string): Promise<Traits> {
  const help = await outputOf(root, ["--help"]);
  const commands = helpRows(help).filter(({ heading }) => heading === "Commands:");
  const entries = commands.map(async ({ term }): Promise<Entry[]> => {
    const [name = ""] = term.split(/[ |]/);
    const flags = name === "help" ? [] : flagsIn(name, await outputOf(root, [name, "--help"]));
    return [[name, argumentCounts(term)], ...flags];
  });
  return Object.fromEntries([...flagsIn("sparkwright", help), ...(await Promise.all(entries)).flat()]);
}

function readPackage(root: string): Traits {
  const { bin, exports } = readJson(root, "package.json");
  return { bin: Object.keys(bin), exports: Object.keys(exports) };
}

/** The exports of `dist/types`, and the fields of their inputs. No name of a type that is not exported is recorded. */
function readLibrary(root: string): Traits {
  const entry = join(root, "dist", "types", "index.d.ts");
  const program = ts.createProgram([entry], {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    lib: ["lib.es2023.d.ts"],
    types: [],
  });
  const checker = program.getTypeChecker();
  const index = checker.getSymbolAtLocation(program.getSourceFile(entry) as ts.SourceFile) as ts.Symbol;
  const exported = checker.getExportsOfModule(index).map((each) => ({
    name: each.name,
    symbol: each.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(each) : each,
  }));
  const publicNames = new Map(exported.map(({ name, symbol }) => [symbol, name]));
  const found: Traits = {};
  const add = (path: string, traits: string[]): void => {
    found[path] = [...new Set([...(found[path] ?? []), ...traits])];
  };

  function addType(path: string, type: ts.Type): void {
    if (type.isUnion()) for (const member of type.types) addType(path, member);
    else if (type.flags & ts.TypeFlags.Undefined) add(path, ["optional"]);
    else if (type.flags & ts.TypeFlags.BooleanLiteral) add(path, ["boolean"]);
    else if (type.isLiteral()) add(path, [choice(type.value)]);
    else if (checker.isArrayType(type)) {
      add(path, ["array"]);
      addType(`${path}[]`, checker.getTypeArguments(type as ts.TypeReference)[0] as ts.Type);
    } else if (publicNames.has(type.symbol)) add(path, [`${publicNames.get(type.symbol)}`]);
    else if (hasOwnFields(type)) addFields(path, type);
    else add(path, [checker.typeToString(type)]);
  }

  /** False for a primitive, and for what the language declares, such as Uint8Array. */
  function hasOwnFields(type: ts.Type): boolean {
    if (type.isIntersection() || type.aliasSymbol) return true;
    const file = type.getSymbol()?.declarations?.[0]?.getSourceFile();
    return file !== undefined && !program.isSourceFileDefaultLibrary(file);
  }

  function addFields(path: string, type: ts.Type): void {
    const fields = checker.getPropertiesOfType(type);
    const needed = fields.filter(({ flags }) => !(flags & ts.SymbolFlags.Optional)).map(({ name }) => name);
    add(path, [needed.length === 0 ? "object" : `object with ${needed.sort().join(" ")}`]);
    for (const field of fields) addType(`${path}.${field.name}`, checker.getTypeOfSymbol(field));
    for (const index of checker.getIndexInfosOfType(type)) addType(`${path}.*`, index.type);
  }

  function addFunction(name: string, signature: ts.Signature): void {
    const parameters = signature.getDeclaration().parameters;
    const least = parameters.filter((parameter) => !checker.isOptionalParameter(parameter)).length;
    const counts = Array.from({ length: parameters.length - least + 1 }, (_, more) => `arguments ${least + more}`);
    add(name, ["function", ...counts, `returns ${checker.typeToString(signature.getReturnType())}`]);
    for (const [index, parameter] of signature.parameters.entries())
      addType(`${name} argument ${index + 1}`, checker.getTypeOfSymbol(parameter));
  }

  for (const { name, symbol } of exported) {
    if (symbol.flags & ts.SymbolFlags.Class) add(name, ["class"]);
    else if (symbol.flags & ts.SymbolFlags.Value) {
      add(name, []);
      for (const signature of checker.getTypeOfSymbol(symbol).getCallSignatures()) addFunction(name, signature);
    } else {
      add(name, ["type"]);
      const type = checker.getDeclaredTypeOfSymbol(symbol);
      // The fields of a report are recorded from its schema.
      if (name.endsWith("Report")) continue;
      if (type.isUnion()) addType(name, type);
      else addFields(name, type);
    }
  }
  return found;
}

interface Schema {
  $ref?: string;
  definitions?: Record<string, Schema>;
  anyOf?: Schema[];
  type?: string | string[];
  const?: unknown;
  enum?: unknown[];
  properties?: Record<string, Schema>;
  required?: string[];
  additionalProperties?: Schema | boolean;
  items?: Schema;
}

/** Every field by its path from the top of its report, so that the names of the definitions are free to change. */
function readSchemas(root: string): Traits {
  const files = readdirSync(join(root, "schemas")).sort();
  return Object.fromEntries(
    files.flatMap((file) => fieldsOfReport(file.replace(".schema.json", ""), readJson(root, "schemas", file))),
  );
}

function fieldsOfReport(report: string, top: Schema): Entry[] {
  const alternatives = (schema: Schema): Schema[] => {
    if (!schema.$ref) return schema.anyOf?.flatMap(alternatives) ?? [schema];
    return alternatives(top.definitions?.[decodeURIComponent(schema.$ref.replace("#/definitions/", ""))] ?? {});
  };
  const fieldsOf = (path: string, schemas: Schema[], isRequired: boolean, above: Schema[] = []): Entry[] => {
    // A type that holds itself, as an item of the profile does, is listed once.
    const forms = schemas.flatMap(alternatives).filter((form) => !above.includes(form));
    if (forms.length === 0) return [];
    const within = [...above, ...forms];
    const types = [...new Set(forms.flatMap(({ type = "any" }) => type))].sort();
    const values = forms.flatMap((form) => form.enum ?? ("const" in form ? [form.const] : []));
    const objects = forms.filter(({ type }) => [type].flat().includes("object"));
    const names = new Set(objects.flatMap(({ properties = {} }) => Object.keys(properties)));
    const named = [...names].flatMap((name) =>
      fieldsOf(
        `${path}.${name}`,
        objects.flatMap(({ properties }) => properties?.[name] ?? []),
        objects.every(({ required }) => required?.includes(name)),
        within,
      ),
    );
    const items = forms.flatMap((form) => form.items ?? []);
    const others = objects.flatMap(({ additionalProperties: other }) => (typeof other === "object" ? other : []));
    return [
      [path, [types.join("|"), ...when(isRequired, "required"), ...values.map(choice)]],
      ...named,
      ...fieldsOf(`${path}[]`, items, false, within),
      ...fieldsOf(`${path}.*`, others, false, within),
    ];
  };
  return fieldsOf(report, [top], false);
}

async function readRules(root: string): Promise<Traits> {
  const rules: { id: string; reads: string; thresholds: object }[] = JSON.parse(
    await outputOf(root, ["rules", "--format", "json"]),
  ).rules;
  return Object.fromEntries(
    rules.map(({ id, reads, thresholds }) => [id, [`reads ${reads}`, ...Object.keys(thresholds)]]),
  );
}

function readVariables(root: string): Traits {
  const dist = join(root, "dist");
  const names = readdirSync(dist, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".js"))
    .flatMap((file) => readFileSync(join(dist, file), "utf8").match(/\bSPARKWRIGHT_[A-Z_]+/g) ?? []);
  return Object.fromEntries(names.sort().map((name) => [name, []]));
}

/** Read from the script's text, because it cannot start without PySpark. */
function readJobArguments(root: string): Traits {
  const script = readFileSync(join(root, "dist", "job", "fleet.py"), "utf8");
  const declared = [...script.matchAll(/add_argument\(\s*"([\w-]+)"(.*?)\)$/gms)].map(([, name = "", rest = ""]) => ({
    name,
    rest,
    isNeeded: !name.startsWith("-") || rest.includes("required=True"),
  }));
  const needed = declared.filter(({ isNeeded }) => isNeeded).map(({ name }) => name);
  return Object.fromEntries([
    ["fleet.py", [`needs ${needed.join(" ")}`, ...readdirSync(join(root, "dist", "job")).sort()]],
    ...declared.map(({ name, rest }) => [
      `fleet.py ${name}`,
      [rest.includes('action="store_') ? "switch" : "value", ...when(/nargs="[+*]"/.test(rest), "repeatable")],
    ]),
  ]);
}

async function readRoutes(root: string): Promise<Traits> {
  const server = spawn(process.execPath, [join(root, "dist", "cli.js"), "ui", "--port", "0", "--format", "json"]);
  const closed = once(server, "close");
  try {
    let printed = "";
    for await (const chunk of server.stdout.iterator({ destroyOnReturn: false })) {
      printed += chunk;
      if (printed.trimEnd().endsWith("}")) break;
    }
    const { url, folder } = JSON.parse(printed);
    const paths = ["", "?nodes=8", ...readdirSync(folder).sort()];
    const entries = paths.map(async (path): Promise<Entry> => {
      const response = await fetch(url + path);
      await response.arrayBuffer();
      return [`/${path}`, [`status ${response.status}`, `${response.headers.get("content-type")?.split(";")[0]}`]];
    });
    return Object.fromEntries(await Promise.all(entries));
  } finally {
    server.kill();
    server.stdout.resume();
    await closed;
  }
}
