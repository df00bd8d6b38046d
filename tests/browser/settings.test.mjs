import assert from "node:assert/strict";
import { test } from "node:test";
import { PASSWORD, checkAccessible, openPage, signIn, startSandbox } from "./support.mjs";

async function invite(page, email) {
  await page.goto("/settings");
  await page.getByRole("link", { name: "Add user" }).click();
  await page.getByLabel("Name", { exact: true }).fill("Ida Øye");
  await page.getByLabel("Email").fill(email);
  await page.getByLabel("Role").selectOption("approver");
  await page.getByLabel("Groups").fill("finance");
  await page.getByRole("button", { name: "Add user" }).click();
  return page.locator("#link").innerText();
}

async function choosePassword(page, password) {
  await page.getByLabel("New password", { exact: true }).fill(password);
  await page.getByLabel("New password, again").fill(password);
  await page.getByRole("button", { name: "Set password" }).click();
}

test("an admin invites a colleague and makes a key, on pages that axe passes", async (t) => {
  const tenure = await startSandbox(t);
  const page = await openPage(t, tenure, { expected: [404] });
  await page.goto("/login");
  await checkAccessible(page);
  await signIn(page, "admin@example.com");
  const link = await invite(page, "ida@example.com");
  await checkAccessible(page);

  await page.getByRole("link", { name: "API keys" }).click();
  await page.getByLabel("Name", { exact: true }).fill("Web shop");
  await page.getByRole("button", { name: "Make key" }).click();
  assert.match(await page.locator("#key").innerText(), /^tenure_/);
  await checkAccessible(page);

  for (const path of ["/settings/users", "/settings/general", "/settings/audit", "/profile", "/profile/two-factor", "/nothing", link]) {
    await page.goto(path);
    await checkAccessible(page);
  }
  await choosePassword(page, "qwertyuiop");
  await page.locator("[aria-invalid]:focus").waitFor();
  await checkAccessible(page);
});

test("an invitation works from end to end without JavaScript", async (t) => {
  const tenure = await startSandbox(t);
  const page = await openPage(t, tenure, { javaScriptEnabled: false, expected: [404] });
  await signIn(page, "admin@example.com");
  const link = await invite(page, "ida@example.com");
  await page.locator(".user-menu summary").click();
  await page.getByRole("button", { name: "Sign out" }).click();
  await page.goto(link);
  await choosePassword(page, PASSWORD);
  await signIn(page, "ida@example.com");
  assert.match(await page.locator(".user-menu summary").innerText(), /Ida Øye\s+Approver/);
});

test("htmx swaps a refusal in, shows other errors in a banner, and leaves the page when the session ends", async (t) => {
  const tenure = await startSandbox(t);
  const page = await openPage(t, tenure, { expected: [404] });
  await signIn(page, "admin@example.com");
  await page.goto("/settings/keys");
  const ask = (verb, path) =>
    page.evaluate(([verb, path]) => void window.htmx.ajax(verb, path, { source: "form.form", target: "#main", select: "#main > *" }), [verb, path]);

  await page.getByLabel("Name", { exact: true }).fill(" ");
  await ask("POST", "/settings/keys");
  await page.locator(".field-error").waitFor();

  await ask("GET", "/nothing");
  await page.getByRole("alert").filter({ hasText: /nothing at this address.*Request \w+/ }).waitFor();
  await page.getByRole("button", { name: "Dismiss" }).click();
  assert.ok(await page.locator("#trouble").isHidden());
  await page.keyboard.press("/");
  await page.locator("#global-search:focus").waitFor();

  await page.context().clearCookies();
  await ask("GET", "/settings/audit");
  await page.waitForURL("/login?next=%2Fsettings%2Fkeys");
});
