// Needs Chromium: at /usr/bin/chromium, or wherever CHROMIUM says.
import { chromium } from 'playwright-core';
import { afterAll } from 'vitest';

export const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium',
  // Chromium refuses to run as root in its sandbox. Without this setting, Playwright passes --no-sandbox.
  chromiumSandbox: process.getuid?.() !== 0,
});
afterAll(() => browser.close());
