import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { checkAccessible, openPage, signIn, startDemo } from "./support.mjs";

async function clearsAFailedChange(page) {
  await checkAccessible(page);
  assert.ok((await page.locator("#approvals .work-item").count()) > 0);
  const failed = page.locator("#changes .work-item");
  const before = await failed.count();
  await failed.first().getByRole("button", { name: "Dealt with" }).click();
  await page.getByText("Marked as dealt with").waitFor();
  assert.equal(await failed.count(), before - 1);
}

async function filtersSavesAndExports(page) {
  await page.getByRole("link", { name: "Subscriptions", exact: true }).click();
  await page.getByRole("link", { name: /^In service/ }).click();
  await page.getByText("Add filter").click();
  await checkAccessible(page);
  await page.getByLabel("Payment method").selectOption("card");
  await page.getByRole("button", { name: "Apply" }).click();
  await page.waitForURL("/subscriptions?family=in_service&payment_method=card");
  await page.getByRole("link", { name: "MRR" }).click();
  await page.getByText("Views", { exact: true }).click();
  await page.getByRole("link", { name: "Save or delete a view" }).click();
  await checkAccessible(page);
  await page.getByLabel("Name").fill("Large card payers");
  await page.getByRole("button", { name: "Save view" }).click();
  await page.locator(".view-menu summary", { hasText: "Large card payers" }).waitFor();

  const listed = await page.locator("tbody th").allInnerTexts();
  await page.getByText("Export", { exact: true }).click();
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("link", { name: "All results as CSV" }).click()]);
  const exported = readFileSync(await download.path(), "utf8").match(/^S-\d+/gm);
  assert.deepEqual(exported, listed);
}

async function findsAndReadsAChain(page) {
  await page.goto("/subscriptions?status=replaced&sort=number");
  const number = await page.locator("tbody th").first().innerText();
  const customer = await page.locator("tbody td b").first().innerText();
  const search = async (text) => {
    await page.waitForLoadState();
    await page.keyboard.press("/");
    await page.keyboard.type(text);
    await page.keyboard.press("Enter");
  };
  await search(customer.slice(2).toUpperCase());
  await page.locator("#customers").getByText(customer).first().waitFor();
  await checkAccessible(page);

  await search(number.toLowerCase());
  await page.waitForURL(`/subscriptions/${number}/lifecycle#entry-*`);
  await page.getByText("Replaced: the customer kept access.").first().waitFor();
  await page.getByLabel("As of").fill(await page.locator(":target .events time").first().getAttribute("datetime"));
  await page.getByRole("button", { name: "Show" }).click();
  await page.locator(".then").getByText(number).waitFor();
  await checkAccessible(page);

  await page.emulateMedia({ media: "print" });
  assert.equal(await page.locator(".sidebar").isVisible(), false);
  assert.equal(await page.locator(".is-folded details li").first().isVisible(), true);
}

test("a manager clears Today, saves and exports a view, and reads a chain as it was", async (t) => {
  const tenure = await startDemo(t, "--subscriptions", "0");
  const page = await openPage(t, tenure);
  await signIn(page, "approver@example.com", "tenure-demo-password");
  await clearsAFailedChange(page);
  await filtersSavesAndExports(page);
  await findsAndReadsAChain(page);
});
