import { expect, onTestFinished, test } from "vitest";
import { inPackage } from "../../../src/host/package-root.ts";
import { serveFolder } from "../../../src/host/site-server.ts";
import { sparkwright } from "../../support/cli.ts";

async function served(ports = [0]) {
  const { url, server } = await serveFolder(inPackage("dist", "site"), ports);
  onTestFinished(() => server.close());
  return { url, ...server.address() };
}

test("serves the page on loopback under a strict policy, with the libraries' licences", async () => {
  const { url, address } = await served();
  const response = await fetch(`${url}?nodes=3`);
  expect(address).toBe("127.0.0.1");
  expect(response.headers.get("content-type")).toBe("text/html; charset=utf-8");
  expect(response.headers.get("content-security-policy")).toMatch(/^default-src 'none';.* connect-src data:;/);
  expect(await response.text()).toContain('<script src="app.js">');
  expect(await (await fetch(`${url}licences.txt`)).text()).toMatch(
    /echarts [\d.]+ \(Apache-2.0\).*preact [\d.]+ \(MIT\)/s,
  );
});

test("serves nothing else, and takes no upload", async () => {
  const { url } = await served();
  expect((await fetch(`${url}..%2fcli.js`)).status).toBe(404);
  expect((await fetch(url, { method: "POST", body: "log" })).status).toBe(404);
});

test("a port in use is an error if it was asked for, and otherwise passed over", async () => {
  const { port } = await served();
  const { code, stderr } = await sparkwright(["ui", "--port", `${port}`]);
  expect([code, stderr]).toEqual([
    2,
    `error: Cannot listen on port ${port} of 127.0.0.1: it is in use. Choose another with --port.\n`,
  ]);
  expect((await served([port, 0])).port).not.toBe(port);
});

test("refuses what is no port", async () => {
  expect((await sparkwright(["ui", "--port", "70000"])).stderr).toContain("Expected a port from 0 to 65535");
});
