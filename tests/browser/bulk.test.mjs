import assert from "node:assert/strict";
import { test } from "node:test";

import { checkAccessible, openPage, signIn, startDemo } from "./support.mjs";

test("an agent ticks rows, previews a bulk action and watches it run", async (t) => {
  const tenure = await startDemo(t, "--subscriptions", "0");
  const page = await openPage(t, tenure);
  await signIn(page, "agent@example.com", "tenure-demo-password");
  await page.goto(`${tenure.url}/subscriptions?offer=team`);
  await page.getByLabel("Select all on this page").check();
  await checkAccessible(page);
  await page.getByRole("button", { name: "Bulk action…" }).click();
  await page.getByRole("link", { name: "Change a price" }).click();
  await page.getByLabel("Product").selectOption("seat");
  await page.getByLabel("New unit price").fill("€ 15,50");
  await checkAccessible(page);
  await page.getByRole("button", { name: "Preview" }).click();
  await page.getByRole("heading", { name: /^Price Seat at €15.50/ }).waitFor();
  await checkAccessible(page);
  const foreseen = await page.locator(".kpi-value").first().innerText();
  await page.getByRole("button", { name: /^Run on/ }).click();
  await page.locator(".page-title .tag", { hasText: "Done" }).waitFor();
  assert.equal(parseInt(await page.locator(".kpi-value").first().innerText()), parseInt(foreseen));
  await checkAccessible(page);
});
