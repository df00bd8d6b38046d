// From signing in to a renewal, on the demo: with the mouse, with JavaScript off, and by keyboard alone.

import assert from "node:assert/strict";
import { test } from "node:test";
import { checkAccessible, openPage, signIn, startDemo } from "./support.mjs";

const PASSWORD = "tenure-demo-password";

const words = async (page, selector) => (await page.locator(selector).first().innerText()).replace(/\s+/g, " ").trim();
const status = (page) => words(page, ".page-title .badge");
const sumIn = (text) => text.match(/€[\d,]+\.\d\d/)[0];

async function open(t, tenure, who, settings) {
  const page = await openPage(t, tenure, settings);
  await signIn(page, `${who}@example.com`, PASSWORD);
  return page;
}

/** Opens an action's dialog from its button, or from the menu that holds it. */
async function choose(page, action, within = ".page-head") {
  const link = page.locator(`${within} [data-action=${action}]`).first();
  if (!(await link.isVisible())) await page.locator(`${within} .menu > summary`).first().click();
  await link.click();
  await page.waitForURL(new RegExp(`/actions/${action}`));
}

/** Waits for the confirm button to say this, which it does once the preview has caught up. */
async function expectButton(page, name) {
  await page.getByRole("dialog").getByRole("button", { name }).waitFor();
  return words(page, "#confirm");
}

/** Types or clicks, and waits for the preview of that. */
async function change(page, step) {
  await page.evaluate(() => document.querySelector("#preview-title").setAttribute("data-old", ""));
  await step(page.getByRole("dialog"));
  await page.locator("#preview-title:not([data-old])").waitFor();
}

async function confirm(page, name) {
  const said = await expectButton(page, name);
  await page.locator("#confirm").click();
  await page.locator(".flash").waitFor();
  return said;
}

async function addCustomer(page, code) {
  await page.goto("/customers/new");
  await page.locator("main [name=code]").fill(code);
  await page.locator("main [name=name]").fill(`${code} Ltd`);
  await page.locator("main [name=email]").fill(`${code}@example.com`);
  await page.locator("main [name=email]").press("Enter");
  await page.waitForURL(`/customers/${code}`);
}

async function approve(t, tenure, subscription, settings = {}) {
  const page = await open(t, tenure, "approver", settings);
  await page.goto(subscription);
  const request = await page.getByRole("link", { name: "View request" }).getAttribute("href");
  await page.goto("/approvals");
  await page.locator(`.queue a[href^="${request}"]`).click();
  await page.waitForURL(new RegExp(request));
  assert.match(await words(page, ".request .diff"), /Team platform/);
  await page.getByRole("button", { name: /^Approve R-/ }).click();
  await page.locator(".flash").waitFor();
}

async function sevenSteps(t, tenure) {
  const page = await open(t, tenure, "agent", { expected: [409] });
  await page.getByRole("link", { name: "Subscriptions", exact: true }).first().click();
  await page.locator("a[rel=next]").click();
  await page.locator("a[rel=prev]").waitFor();
  await page.getByRole("navigation", { name: "Status family" }).locator("[data-family=resting]").click();
  await page.locator("[data-family=resting][aria-current]").waitFor();
  assert.deepEqual(new Set(await page.locator("tbody .badge").allInnerTexts()), new Set(["Paused", "Suspended"]));
  const name = await words(page, "tbody .is-name");
  await page.getByLabel("Search this list").fill(name);
  await page.getByLabel("Search this list").press("Enter");
  await page.waitForURL(/q=/);
  await page.locator("tbody th a").first().click();
  await page.locator(".record").waitFor();
  assert.ok((await words(page, "h1")).startsWith(name));

  await addCustomer(page, "walk");
  await page.getByRole("link", { name: "New subscription" }).first().click();
  await change(page, (dialog) => dialog.locator("[name=offer][value=team]").check());
  assert.equal(await words(page, ".calculation tfoot td"), "€113.00");
  await checkAccessible(page);
  await confirm(page, "Create draft");
  const address = new URL(page.url()).pathname;
  await choose(page, "add_line");
  assert.equal(await page.getByRole("dialog").getByLabel("Product").inputValue(), "support");
  await confirm(page, "Add line");
  await choose(page, "preview");
  assert.deepEqual(await page.locator(".calculation tfoot td").allInnerTexts(), Array(12).fill("€143.00"));
  await checkAccessible(page);
  await page.keyboard.press("Escape");
  await page.waitForURL(address);
  await choose(page, "submit");
  await confirm(page, "Submit for approval");

  assert.match(await words(page, ".page-lede"), /^Waiting for approval by any approver\..*€143\.00/);
  const offered = await page.locator(".page-head [data-action]").evaluateAll((links) => links.map((link) => link.dataset.action));
  assert.deepEqual(offered.sort(), ["email", "preview", "withdraw"]);
  await page.getByText("Why can’t I…").click();
  assert.match(await words(page, ".why-not dl"), /Approve, Reject This needs the approver role/);
  await checkAccessible(page);
  const csrf = await page.locator("[name=csrf]").first().inputValue();
  const forged = await page.request.post(`${address}/actions/activate`, { form: { csrf } });
  assert.equal(forged.status(), 409);

  await approve(t, tenure, address);
  await page.reload();
  assert.equal(await status(page), "Active");
  assert.match(await words(page, "[data-invoice]"), /Paid €143\.00/);

  await choose(page, "amend_line", "[data-line=seat]");
  await page.getByRole("dialog").getByLabel("Quantity").fill("5");
  await expectButton(page, "Amend and charge €56.00");
  await checkAccessible(page);
  await page.locator("#confirm").dblclick();
  await page.locator(".flash").waitFor();
  assert.equal(await page.locator("[data-invoice]").count(), 2);
  await choose(page, "change_offer");
  await checkAccessible(page);
  await confirm(page, "Change offer and charge €161.00");
  assert.match(await words(page, "[data-invoice]"), /Paid €161\.00/);
  await choose(page, "cancel");
  await change(page, (dialog) => dialog.getByRole("radio", { name: "On a date" }).check());
  const date = page.getByRole("dialog").getByLabel("Date", { exact: true });
  const renewal = await date.inputValue();
  await change(page, () => date.fill(`${Number(renewal.slice(0, 4)) + 1}-12-01`));
  await checkAccessible(page);
  await confirm(page, /^Cancel subscription on 1 Dec/);
  assert.equal(await status(page), "Pending cancel");
  const upgraded = page.url();

  await page.locator(".record-side a[href^='/orders/']").click();
  await page.getByRole("link", { name: "View lifecycle" }).click();
  await page.waitForURL(/lifecycle/);
  assert.match(await words(page, "#entry-1"), /Created by staff S-\d+ Replaced.*Valid from.*Valid to.*Order O-\d+.*Card.*Team platform.*Why it ended/);
  assert.match(await words(page, "#entry-2"), /Upgrade S-\d+ Pending cancel.*Business platform/);

  await page.goto(upgraded);
  await page.getByLabel("The sandbox's new date").fill(renewal);
  await page.getByRole("button", { name: "Move date" }).click({ timeout: 120_000 });
  assert.match(await words(page, ".flash"), /Billed \d+ invoices for €/);
  assert.match(await words(page, "[data-invoice]"), /Paid €360\.00/);
}

async function agentsDay(t, tenure) {
  const page = await open(t, tenure, "agent");
  await addCustomer(page, "daily");
  await page.goto("/subscriptions/new");
  await page.keyboard.type("daily", { delay: 120 });
  await page.locator("[name=customer][value=daily]:checked").waitFor();
  assert.equal(await page.locator(":focus").inputValue(), "daily", "the search keeps its text and the focus");
  await change(page, (dialog) => dialog.getByRole("radio", { name: "A voucher" }).check());
  await change(page, (dialog) => dialog.getByLabel("Voucher code").fill(" fair-9126"));
  await change(page, (dialog) => dialog.getByRole("radio", { name: "Invoice" }).check());
  await page.getByRole("radio", { name: "Activate now" }).check();
  await confirm(page, "Activate and invoice €84.75");
  const address = page.url();

  await choose(page, "record_payment", "[data-invoice]");
  await page.getByLabel("Amount in EUR").fill("1,200");
  await page.getByText("Does “1,200” mean 1200").waitFor();
  await page.locator("#confirm").click();
  await page.locator("[aria-invalid]:focus").waitFor();
  await checkAccessible(page);
  await page.getByLabel("Amount in EUR").fill("84,75 €");
  await confirm(page, "Record payment of €84.75");

  await page.goto(address);
  await choose(page, "amend_line");
  await change(page, (dialog) => dialog.getByLabel("Quantity").fill("2"));
  await page.getByRole("radio", { name: "Not yet" }).check();
  await confirm(page, "Add to amendment");
  await checkAccessible(page);
  await choose(page, "activate");
  await page.getByRole("radio", { name: "Period end" }).check();
  await confirm(page, /^Activate on /);
  await page.getByLabel("New note").fill("Wants a second platform next month.");
  await page.getByRole("button", { name: "Add note" }).click();
  await page.locator(".notes").waitFor();
  await checkAccessible(page);

  // A colleague acts while the dialog is open.
  await choose(page, "pause");
  await page.getByRole("radio", { name: "Today" }).check();
  await expectButton(page, "Pause and credit €84.75");
  const colleague = await page.context().newPage();
  await colleague.goto(address);
  await colleague.getByRole("link", { name: /^Unschedule O-/ }).click();
  await confirm(colleague, "Unschedule");
  await page.locator("#confirm").click();
  await page.getByText("the subscription changed after you saw the preview").waitFor();
  await confirm(page, "Pause and credit €84.75");
  await choose(page, "resume");
  await confirm(page, "Resume and use €84.75 of credit");
  await choose(page, "edit");
  await checkAccessible(page);
  await change(page, (dialog) => dialog.getByLabel("Access points").fill("daily.example"));
  await confirm(page, "Save changes");
  assert.match(await words(page, ".access-points"), /^daily\.example .* On$/);
}

async function withoutJavaScript(t, tenure) {
  const page = await open(t, tenure, "agent", { javaScriptEnabled: false });
  await addCustomer(page, "plain");
  await page.getByRole("link", { name: "New subscription" }).first().click();
  await page.locator("[name=offer][value=team]").check();
  await page.getByRole("button", { name: "Update preview" }).click();
  await page.getByText("Team Monthly for plain Ltd").waitFor();
  await confirm(page, "Create draft");
  await choose(page, "submit");
  await confirm(page, "Submit for approval");
  await approve(t, tenure, page.url(), { javaScriptEnabled: false });
  await page.reload();

  await choose(page, "amend_line", "[data-line=seat]");
  await page.getByRole("dialog").getByLabel("Quantity").fill("3");
  await page.getByRole("button", { name: "Review", exact: true }).click();
  await page.getByText("Check what will happen, then confirm.").waitFor();
  await confirm(page, "Amend and charge €28.00");
  await choose(page, "change_offer");
  const upgrade = await confirm(page, /^Change offer and charge/);
  assert.equal(sumIn(await words(page, "[data-invoice]")), sumIn(upgrade));
  await choose(page, "cancel");
  await page.getByRole("radio", { name: "Today" }).check();
  await page.getByRole("button", { name: /^Cancel subscription on/ }).click();
  await page.getByText("this is not what the last preview showed").waitFor();
  await confirm(page, /^Cancel subscription$/);
  assert.equal(await status(page), "Deactivated");
}

async function tabTo(page, selector) {
  for (let presses = 0; presses < 150; presses += 1) {
    if (await page.evaluate((wanted) => document.activeElement.matches(wanted), selector)) return;
    await page.keyboard.press("Tab");
  }
  assert.fail(`Tab never reaches ${selector} on ${page.url()}`);
}

async function enter(page, selector) {
  await tabTo(page, selector);
  await Promise.all([page.waitForEvent("load"), page.keyboard.press("Enter")]);
}

async function byKeyboard(t, tenure) {
  const page = await open(t, tenure, "agent");
  await addCustomer(page, "keys");
  await enter(page, "a[href^='/subscriptions/new']");
  await tabTo(page, "[name=offer]");
  while ((await page.locator("[name=offer]:checked").inputValue()) !== "team") {
    await change(page, () => page.keyboard.press("ArrowDown"));
  }
  await enter(page, "#confirm");
  await enter(page, "[data-action=submit]");
  await enter(page, "#confirm");
  const approver = await open(t, tenure, "approver");
  await approver.goto(page.url());
  await enter(approver, "[data-action=approve]");
  await enter(approver, "#confirm");
  await page.reload();

  await enter(page, "[data-action=amend_line]");
  await tabTo(page, "[name=quantity]");
  await page.keyboard.type("2");
  await expectButton(page, "Amend and charge €99.00");
  await enter(page, "[name=quantity]");
  await enter(page, "[data-action=change_offer]");
  await enter(page, "#confirm");
  await tabTo(page, ".page-head summary");
  await page.keyboard.press("Enter");
  await enter(page, "[data-action=cancel]");
  await page.keyboard.press("ArrowLeft");
  await expectButton(page, /^Cancel subscription$/);
  await enter(page, "#confirm");
  assert.equal(await status(page), "Deactivated");
}

test("an agent works on the demo", async (t) => {
  const tenure = await startDemo(t, "--subscriptions", "60");
  await t.test("the seven steps from signing in to a renewal", (t) => sevenSteps(t, tenure));
  await t.test("a day of requests, slips and colleagues", (t) => agentsDay(t, tenure));
  await t.test("the main flow with JavaScript off", (t) => withoutJavaScript(t, tenure));
  await t.test("the main flow by keyboard alone", (t) => byKeyboard(t, tenure));
});
