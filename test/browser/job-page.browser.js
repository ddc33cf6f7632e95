// SCREENSHOT names a file for the docs' picture.
import { expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { browser } from './chromium.js';

const session = testSession({ workers: 2, partitions: 4 });

async function open(sql) {
  const page = await browser.newPage({ viewport: { width: 1000, height: 760 }, offline: true });
  const trouble = [];
  for (const event of ['request', 'console', 'pageerror', 'dialog']) page.on(event, () => trouble.push(event));
  await page.setContent(await session.sql(sql).explain({ format: 'html' }));
  return { page, trouble };
}

const boxesOf = async (locator) => Promise.all((await locator.all()).map((each) => each.boundingBox()));
const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

test('the page shows every stage, and every task in the lane of its worker', async () => {
  const sql = `SELECT region, bool_and(forall(quantities, q -> q > 0)) AS ok
FROM (SELECT id % 1000 AS shop, array(id % 7, id % 9) AS quantities FROM range(4000000))
JOIN (SELECT id AS shop, id % 12 AS region FROM range(1000)) USING (shop) GROUP BY region`;
  await session.sql(sql).collect();
  const { page, trouble } = await open(sql);
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });

  const stageCount = (await session.sql(sql).explain()).match(/^Stage /gm).length;
  const stages = await boxesOf(page.locator('.stage rect'));
  expect(stages).toHaveLength(stageCount);
  expect(stages.filter((a) => stages.some((b) => a !== b && overlap(a, b)))).toEqual([]);

  const titles = await page.locator('.task').evaluateAll((bars) => bars.map(({ title }) => title.split('\n')[0]));
  expect(new Set(titles).size).toBe(4 * stageCount);
  const tracks = await page.locator('.track').all();
  expect(tracks).toHaveLength(2);
  for (const track of tracks) {
    const lane = await track.boundingBox();
    for (const bar of await boxesOf(track.locator('.task'))) {
      expect(bar.x).toBeGreaterThanOrEqual(lane.x);
      expect(bar.x + bar.width).toBeLessThanOrEqual(lane.x + lane.width + 2);
      expect(bar.width).toBeGreaterThan(1);
    }
  }
  expect(trouble).toEqual([]);
});

test('markup in a query and in its column names stays text', async () => {
  const name = '</td></pre></title></svg><b class="made">&amp;</b>';
  const sql = `SELECT \`${name}\`, count(*) FROM (SELECT id % 2 AS \`${name}\` FROM range(9)) GROUP BY 1`;
  const { page, trouble } = await open(sql);
  expect(await page.locator('#query').textContent()).toBe(sql);
  expect(await page.locator('table').last().textContent()).toContain(name);
  expect(await page.locator('.made, script').count()).toBe(0);
  expect(trouble).toEqual([]);
});
