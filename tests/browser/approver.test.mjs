import assert from "node:assert/strict";
import { test } from "node:test";
import { checkAccessible, openPage, signIn, startSandbox } from "./support.mjs";

/** A sandbox in which `count` new subscriptions wait for maren@example.com, as R-1001 and on. */
async function startWithQueue(t, count) {
  const tenure = await startSandbox(t);
  tenure.run("user", "add", "maren@example.com", "--role", "approver", "--group", "finance");
  const headers = { authorization: `Bearer ${tenure.run("key", "add", "admin@example.com")}` };
  const call = async (method, path, body) => {
    const answer = await fetch(`${tenure.url}/api/v1${path}`, { method, headers, body: JSON.stringify(body) });
    assert.ok(answer.ok, `${path}: ${answer.status}`);
    return answer.json();
  };
  await call("PUT", "/products/seat", { name: "Seat" });
  await call("PUT", "/offers/team", { name: "Team", currency: "EUR", interval: "month", prices: [{ product: "seat", unit_price: "30.00" }] });
  await call("PUT", "/customers/acme", { name: "Acme" });
  await call("PUT", "/approval-rules/sales", { name: "Every sale", on: "new", steps: ["finance"] });
  for (let made = 0; made < count; made++) {
    await call("POST", "/subscriptions", { customer: "acme", offer: "team", payment_method: { kind: "invoice" }, activate: true });
  }
  const statuses = async () => (await call("GET", "/subscriptions")).data.map(({ status }) => status).reverse();
  return { ...tenure, statuses };
}

async function press(page, key, request) {
  await page.keyboard.press(key);
  await page.waitForURL(`**/approvals/${request}`);
}

test("an approver clears the queue from the keyboard, then delegates", async (t) => {
  const tenure = await startWithQueue(t, 5);
  const page = await openPage(t, tenure);
  await signIn(page, "maren@example.com");
  await page.goto("/approvals");
  await checkAccessible(page);

  await press(page, "j", "R-1002");
  await press(page, "k", "R-1001");
  await page.evaluate(`document.body.dispatchEvent(new KeyboardEvent("keydown", { key: "a", repeat: true, bubbles: true }))`);
  await press(page, "j", "R-1002");
  await press(page, "a", "R-1003");
  await page.keyboard.press("r");
  await page.keyboard.type("ask jack for a fair rate");
  await press(page, "Enter", "R-1004");
  assert.equal(await page.locator(".flash").innerText(), "R-1003 is rejected.");
  assert.deepEqual(await tenure.statuses(), ["pending_approval", "active", "draft", "pending_approval", "pending_approval"]);

  for (const request of ["R-1001", "R-1004", "R-1005"]) await page.getByLabel(`Select ${request}`).press("Space");
  assert.equal(await page.locator(".queue-foot p").innerText(), "3 selected · +€90.00 MRR");
  await page.getByRole("button", { name: "Approve selected" }).press("Enter");
  await page.waitForURL("**/approvals/several?*");
  await checkAccessible(page);
  await page.getByRole("button", { name: "Approve 3 requests" }).press("Enter");
  await page.getByRole("heading", { name: "3 of 3 approved" }).waitFor();
  await checkAccessible(page);
  await page.getByRole("link", { name: "Back to the queue" }).click();
  await page.getByRole("heading", { name: "Nothing waits for you" }).waitFor();
  await checkAccessible(page);

  await page.locator(".queue-head summary").click();
  await page.getByRole("link", { name: "Delegations" }).click();
  await page.getByLabel("Stand-in").selectOption("admin@example.com");
  await page.getByLabel("Last day").fill(await page.getByLabel("First day").inputValue());
  await page.getByRole("button", { name: "Delegate" }).click();
  await page.getByRole("button", { name: "End", exact: true }).waitFor();
  await checkAccessible(page);

  await page.goto("/approvals/R-1003?view=all");
  assert.equal(await page.locator(".comments p").innerText(), "ask jack for a fair rate");
  await checkAccessible(page);
});

test("an approver decides with JavaScript off", async (t) => {
  const tenure = await startWithQueue(t, 3);
  const page = await openPage(t, tenure, { javaScriptEnabled: false });
  await signIn(page, "maren@example.com");
  await page.goto("/approvals");
  await page.getByRole("button", { name: "Approve R-1001" }).click();
  await page.waitForURL("**/R-1002");
  await page.getByRole("button", { name: "Reject" }).click();
  await page.getByText("Say why you reject it").waitFor();
  await page.getByLabel("Comment", { exact: true }).fill("No");
  await page.getByRole("button", { name: "Reject" }).click();
  await page.waitForURL("**/R-1003");
  await page.getByLabel("Select R-1003").check();
  await page.getByRole("button", { name: "Approve selected" }).click();
  await page.getByRole("button", { name: "Approve 1 request" }).click();
  await page.getByRole("heading", { name: "1 of 1 approved" }).waitFor();
  assert.deepEqual(await tenure.statuses(), ["active", "draft", "active"]);
});
