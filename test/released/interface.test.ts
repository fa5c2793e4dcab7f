import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { losses, READERS } from "../../scripts/release-interface.ts";
import { webServer } from "../support/web-server.ts";
import { builtSparkwright, RELEASES, ROOT } from "./releases.ts";

describe.each(RELEASES)("the interface of $version", ({ released }) => {
  test.each(Object.keys(released))("nothing is lost from: %s", async (section) => {
    expect(released[section]).not.toEqual({});
    expect(losses(released[section], await READERS[section](ROOT))).toEqual([]);
  });

  test("the bundle exports the functions and classes that the types declare", async () => {
    const library = await import(pathToFileURL(join(ROOT, "dist", "index.js")).href);
    const isCallable = (name) => ["function", "class"].includes(released.library[name][0]);
    const names = Object.keys(released.library).filter(isCallable);
    expect(names.filter((name) => typeof library[name] !== "function")).toEqual([]);
    await expect(library.analyze(new TextEncoder().encode("Not a log.\n"))).rejects.toThrow(library.InputError);
  });
});

test.each([
  [{ SPARKWRIGHT_HISTORY_TOKEN: "abc" }, "Bearer abc"],
  [{ SPARKWRIGHT_HISTORY_USER: "ada", SPARKWRIGHT_HISTORY_PASSWORD: "abc" }, `Basic ${btoa("ada:abc")}`],
])("%j reaches a History Server", async (env, authorization) => {
  const server = await webServer((_, response) => response.writeHead(403).end());
  await builtSparkwright(["analyze", `${server.url}/history/application_1_0001`], { env });
  expect(server.requests[0]?.headers.authorization).toBe(authorization);
});

test.each([
  ["a new name", { a: ["value", "=x"], b: [] }, []],
  ["a new trait", { a: ["value", "=x", "=y"] }, []],
  ["a missing name", { b: [] }, ["a is gone"]],
  ["a missing trait", { a: ["value"] }, ["a lost [=x], and has [value]"]],
])("the losses from %s", (_, today, expected) => {
  expect(losses({ a: ["value", "=x"] }, today)).toEqual(expected);
});
