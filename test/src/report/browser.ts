/** Debian's Chromium, for the report's tests and its benchmark. */
import { pathToFileURL } from "node:url";
import { chromium, type Browser, type BrowserContextOptions, type Page } from "playwright-core";
import { findCommand } from "../../../src/gcc/toolchain.ts";

export function launch() {
  const executablePath = findCommand("chromium");
  if (!executablePath) throw new Error("chromium is not on PATH; 'apt install chromium' gives it");
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking"];
  return chromium.launch({ executablePath, args });
}

/** Waits until the page has drawn the place that it was last sent to. */
export async function settled(page: Page) {
  await page.locator("main[aria-busy=false]").waitFor();
}

/** `faults` gathers errors, warnings, and requests for anything but the page itself. */
export async function newTab(browser: Browser, file: string, options: BrowserContextOptions = {}) {
  const page = await browser.newPage({ viewport: { width: 1400, height: 850 }, ...options });
  page.setDefaultTimeout(120_000);
  const url = pathToFileURL(file).href;
  const faults: string[] = [];
  page.on("console", (message) => {
    if (["error", "warning"].includes(message.type())) faults.push(message.text());
  });
  page.on("pageerror", (error) => faults.push(String(error)));
  page.on("request", (request) => {
    if (request.url().split("#")[0] !== url) faults.push(`request: ${request.url()}`);
  });
  const visit = async (hash = "") => {
    await page.goto("about:blank");
    await page.goto(url + hash);
    await settled(page);
  };
  return { page, faults, visit };
}
