import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { checkAccessible, openPage, signIn, startSandbox } from "./support.mjs";

function book(rows) {
  const lines = Array.from({ length: rows }, (_, row) => `m${row};Mitglied ${row};Gold;1.200,50 €;EUR;yearly;13.01.2020`);
  const header = "Member number;Name;Plan;Price;Currency;Frequency;Joined";
  const text = ["Our members", header, ...lines, "m-late;Jörg;Gold;soon;EUR;yearly;13.01.2020"].join("\r\n");
  return { name: "members.csv", mimeType: "text/csv", buffer: Buffer.from(text) };
}

test("an admin brings a spreadsheet into an empty installation, and undoes it", async (t) => {
  const tenure = await startSandbox(t);
  const page = await openPage(t, tenure);
  await signIn(page, "admin@example.com");
  await page.getByRole("link", { name: "Import and export" }).click();
  await page.getByLabel("File", { exact: true }).setInputFiles(book(600));
  await checkAccessible(page);
  await page.getByRole("button", { name: "Upload and check" }).click();

  const missing = page.getByRole("group", { name: "Gold" });
  assert.equal(await missing.getByLabel("Price").inputValue(), "1200.50");
  await checkAccessible(page);
  await missing.getByLabel("Gold").selectOption({ label: "Create this offer" });
  await page.getByRole("button", { name: "Save and check again" }).click();
  await page.getByRole("button", { name: "Import 600 subscriptions" }).click();
  await page.getByRole("heading", { name: "What was imported" }).waitFor({ timeout: 120_000 });
  assert.match(await page.locator("#totals").innerText(), /€60,024\.00/);
  await checkAccessible(page);

  const download = page.waitForEvent("download");
  await page.getByRole("link", { name: "Download refused rows" }).click();
  assert.match(await readFile(await (await download).path(), "utf8"), /m-late,Jörg,Gold,soon.*Line 603, column Price/);

  await page.getByText("Undo", { exact: true }).click();
  await page.getByRole("button", { name: "Take away 600 subscriptions" }).click();
  await page.getByText("have been taken away").waitFor({ timeout: 120_000 });
  await page.goto("/data/exports");
  await checkAccessible(page);
});
