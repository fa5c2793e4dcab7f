import { expect } from "@playwright/test";
import { log, MIB, scan, scanQuery, times } from "../support/synthetic-log.ts";
import { column, EXAMPLE, expectUsable, json, openReport, saved, test } from "./support.ts";

const topNames = (page) => page.locator("#profile > ol > li > :is(a, button) .name > :first-child");
const chosenOperator = (page) => page.locator('.operator[aria-pressed="true"]');

test("the first screen has the ranked profile, with the costliest query open, and the fix", async ({ page }) => {
  await page.setViewportSize({ width: 1280, height: 800 });
  await openReport(page, "analyze", EXAMPLE);
  const { profile, findings } = json("analyze", EXAMPLE);
  await expect(topNames(page)).toHaveText(profile.map(({ name }) => name));
  const [costliest] = profile[0].children;
  const row = page.locator(".profile .profile a").first();
  await expect(row).toContainText(costliest.name);
  expect((await row.textContent()).includes("~")).toBe(costliest.basis === "estimated");
  await expect(row).toBeInViewport({ ratio: 1 });
  for (const text of [findings[0].place, findings[0].fix])
    await expect(page.locator("#findings").getByText(text).first()).toBeInViewport({ ratio: 1 });
});

test("the keyboard opens a query and goes to an operator in the plan", async ({ page }) => {
  await openReport(page, "analyze", EXAMPLE);
  const query = page.locator("#profile button[aria-expanded]").first();
  await query.press("Enter");
  await expect(query).toHaveAttribute("aria-expanded", "false");
  await expect(page.locator(".profile .profile")).toHaveCount(0);
  await query.press("Space");
  await page.locator(".profile .profile .more button").press("Enter");
  const join = page.locator("#profile").getByRole("link", { name: /^Join/ });
  // The second time, the reader has walked away from the operator.
  for (const _ of times(2, 0)) {
    await join.press("Enter");
    await expect(chosenOperator(page)).toContainText("SortMergeJoin");
    await expect(chosenOperator(page)).toBeFocused();
    await expect(chosenOperator(page)).toBeInViewport();
    await page.keyboard.press("ArrowUp");
    await expect(page.locator(".operator-detail h3")).toHaveText("Sort");
  }
  await expectUsable(page);
});

test("the plan opens on the costliest operator of the costliest query, and names its table", async ({ page }) => {
  const target = log();
  scanQuery(target, [{ ms: 1000, input: MIB }], scan("stores"));
  scanQuery(target, [{ ms: 60_000, input: 900 * MIB }], scan("orders", { "scan time": 55_000 }));
  await openReport(page, "analyze", saved("log", target.end().text));
  await expect(page.locator("#plan h2")).toHaveText("Plan of SQL 1");
  await expect(chosenOperator(page)).toContainText(/^Scan orders.* · \d\d%$/);
});

test("without a plan a step goes to its stage, and a long list unfolds", async ({ page }) => {
  const target = log();
  for (const index of times(12, (each) => each))
    target.stage([{ ms: 60_000 - 1000 * index }], { description: `<a href="/jobs/">step</a><br/>${index}` });
  await openReport(page, "analyze", saved("log", target.end().text));
  await expect(topNames(page)).toHaveCount(5);
  await page.locator("#profile > ol > .more button").click();
  await page.getByRole("button", { name: /^step 9 / }).click();
  await page.locator("#profile li", { hasText: "step 9" }).getByRole("link").first().click();
  await expect(page.locator("#stage h2")).toHaveText("Stage 9");
  await expect(page.locator("#stage")).toBeFocused();
  await expect(page.locator("#stage .steps dd").first()).toContainText("% of the run");
  expect((await column(page, "Stages", "Name"))[0]).toBe("step 0 count at job.py:7");
});

test("the user's own markup in a description stays text", async ({ page }) => {
  const description = "</script><img src=x onerror=alert(1)> where a < b";
  await openReport(page, "analyze", saved("log", log().stage([{}], { description }).end().text));
  await expect(page.locator("#profile")).toContainText(description);
  await expect(page.locator("img")).toHaveCount(0);
});
