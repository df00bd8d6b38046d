import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { checkAccessible, openPage, signIn, startDemo } from "./support.mjs";

const REPORTS = ["Subscriptions", "Projection summary", "Projection detail", "Retention", "Collections", "Approvals", "Month end"];

test("a manager reads every report, goes down to a subscription, and downloads the month end", async (t) => {
  const page = await openPage(t, await startDemo(t, "--subscriptions", "0"));
  await signIn(page, "approver@example.com", "tenure-demo-password");
  await page.getByRole("link", { name: "Insights" }).click();
  const open = async (name) => {
    await page.getByRole("navigation", { name: "Reports" }).getByRole("link", { name }).click();
    await page.locator(".tabs [aria-current]", { hasText: name }).waitFor();
    await page.locator(".plot svg").first().waitFor();
  };
  for (const name of REPORTS) {
    await open(name);
    await checkAccessible(page);
    await page.setViewportSize({ width: 375, height: 800 });
    assert.ok(await page.evaluate("document.documentElement.scrollWidth <= innerWidth"), `${name} scrolls sideways`);
    await page.setViewportSize({ width: 1440, height: 900 });
  }

  await page.getByLabel("Currency").selectOption("USD");
  await page.getByRole("button", { name: "Show" }).click();
  await page.waitForURL(/currency=USD/);
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("link", { name: "Download CSV" }).click()]);
  assert.match(readFileSync(await download.path(), "utf8"), /,USD,true,receivables,,invoiced,[1-9]/);

  await open("Subscriptions");
  const closing = page.locator(".kpi-value a").first();
  assert.match(await closing.innerText(), /^\$/);
  await closing.click();
  await page.getByRole("heading", { name: "Monthly recurring revenue", level: 1 }).waitFor();
  await checkAccessible(page);
  await page.getByRole("link", { name: /^S-/ }).first().click();
  await page.waitForURL(/\/subscriptions\/S-/);
});
