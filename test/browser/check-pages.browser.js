// The pages of `check` and `profile`. SCREENSHOTS names a folder for the docs' pictures.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { browser } from './chromium.js';

const folder = mkdtempSync(join(tmpdir(), 'partwise-pages-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** Also holds that the page asks for nothing, and fits a phone and a desktop. */
async function open(args, picture) {
  const file = join(folder, 'page.html');
  spawnSync(process.execPath, [resolve('dist/cli.js'), ...args, '--html', file], { cwd: 'examples/data' });
  const page = await browser.newPage({ offline: true });
  const trouble = [];
  for (const event of ['request', 'console', 'pageerror', 'dialog']) page.on(event, () => trouble.push(event));
  await page.setContent(readFileSync(file, 'utf8'));
  rmSync(file);
  for (const [width, suffix] of [
    [375, '-phone'],
    [1000, ''],
  ]) {
    await page.setViewportSize({ width, height: 680 });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
    if (picture && process.env.SCREENSHOTS)
      await page.screenshot({ path: join(process.env.SCREENSHOTS, `${picture}${suffix}.png`) });
  }
  expect(trouble).toEqual([]);
  return page;
}

const rules = (...texts) => texts.flatMap((text) => ['--rule', text]);

test('a check marks the failing elements', async () => {
  const given = rules(
    'enough: count(*) >= 20',
    'positive: forall(quantities, q -> q > 0)',
    'has items: size(quantities) > 0 ALLOW 5%',
    "no bulk: forall(tags, t -> t <> 'bulk') WARN",
  );
  const page = await open(['check', 'orders.csv', '--examples', '2', ...given], 'check-page');
  expect(await page.locator('.status').allTextContents()).toEqual(['PASS', 'FAIL', 'PASS', 'WARN']);
  expect(await page.locator('mark').allTextContents()).toEqual(['0', '-2', "'bulk'", "'bulk'"]);
});

test('a profile has a histogram for each path', async () => {
  const page = await open(['profile', 'orders.csv'], 'profile-page');
  expect(await page.locator('.path').count()).toBe(9);
  expect(await page.locator('.path .histogram div:first-child').count()).toBe(9);
});

test('markup in names, rules and values stays text', async () => {
  const [name, value] = [`</h2><b class="made">${'w'.repeat(90)}`, '"><i class="made">'];
  const file = join(folder, 'markup.jsonl');
  writeFileSync(file, `${JSON.stringify({ [name]: value, a: [{ b: ['', value] }] })}\n`.repeat(2));
  const check = await open(['check', file, ...rules(`\`${name}\` = ''`, "forall(a, x -> forall(x.b, y -> y = ''))")]);
  expect(await check.locator('mark').first().textContent()).toBe(`'${value}'`);
  for (const page of [check, await open(['profile', file])]) {
    expect(await page.locator('h2').first().textContent()).toContain(name);
    expect(await page.locator('.made, script').count()).toBe(0);
  }
});
