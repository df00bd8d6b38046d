import assert from "node:assert/strict";
import { test } from "node:test";
import { checkAccessible, openPage, signIn, startSandbox } from "./support.mjs";

const KINDS = ["offers", "products", "campaigns", "vouchers", "season-sets", "reasons", "user-statuses", "approval-rules"];

async function takeNextStep(page) {
  await page.getByRole("navigation", { name: "Main" }).getByRole("link", { name: "Catalog" }).click();
  await page.locator(".first-steps [aria-current] a").click();
}

/** Enter, in the last field, saves. */
async function save(page, fields) {
  for (const [label, value] of Object.entries(fields)) await page.getByLabel(label, { exact: true }).last().fill(value);
  await page.keyboard.press("Enter");
  await page.locator(".flash").waitFor();
}

test("an admin is led from an empty database to a first subscription", async (t) => {
  const page = await openPage(t, await startSandbox(t));
  await signIn(page, "admin@example.com");
  await page.goto("/customers");
  await checkAccessible(page);

  await takeNextStep(page);
  await save(page, { Address: "1 Quay Street\nCork", Name: "Harbour Ltd" });
  await checkAccessible(page);
  await takeNextStep(page);
  await save(page, { Name: "Seat", Code: "seat" });
  await page.getByRole("link", { name: "New product" }).click();
  await save(page, { Name: "Support", Code: "support" });

  await takeNextStep(page);
  await page.getByLabel("Product", { exact: true }).selectOption("seat");
  await page.getByLabel("Unit price").fill("1.200,50 €");
  await page.getByRole("button", { name: "Add a price" }).click();
  await page.getByRole("group", { name: "Price 2" }).getByLabel("Product").selectOption("support");
  await checkAccessible(page);
  await save(page, { Name: "Team", Code: "team", Currency: "eur", "Unit price": "15" });
  assert.match(await page.locator("tbody").innerText(), /€1,200\.50 per month\s+Seat, Support/);
  await checkAccessible(page);

  await takeNextStep(page);
  await save(page, { Name: "Acme GmbH", Email: "Billing@Acme.example", "Tax rate, in percent": "19 %" });
  await checkAccessible(page);
  await page.getByRole("link", { name: "New subscription" }).click();
  await page.getByRole("dialog").locator(".dialog-foot .is-primary").click();
  await page.waitForURL("**/subscriptions/S-100001");

  await page.goto("/customers/acme-gmbh");
  assert.match(await page.getByRole("table", { name: "Subscriptions" }).innerText(), /S-100001\s+Team/);
  await checkAccessible(page);
  await page.goto("/catalog");
  assert.equal(await page.locator(".first-steps").count(), 0);
});

test("axe passes every form of the catalog and its settings", async (t) => {
  const page = await openPage(t, await startSandbox(t));
  await signIn(page, "admin@example.com");
  const others = ["/catalog/reasons", "/customers/new", "/settings/invoice-numbers", "/settings/reminders"];
  for (const path of [...KINDS.map((kind) => `/catalog/new/${kind}`), ...others]) {
    await page.goto(path);
    await checkAccessible(page);
  }
});
