// Seeded histories in which Partwise and the deltalake package take turns. Both must read the same rows at every version.
import { deepStrictEqual } from 'node:assert';
import { join } from 'node:path';
import { check, python } from './checks.js';

const [SEEDS, ROUNDS] = [4, 9];
/** The second has the statistics that each side wrote decide which files the other opens. */
const CONDITIONS = ['true', "id >= 20 AND price < 15 AND part <> 'a'"];

const rowsSql = ({ start, end }) => `SELECT id, array('a', 'b c=é%', NULL)[int(id % 3)] AS part,
  CAST(id / 4 AS decimal(10, 2)) AS price, timestamp_micros(id * 1001) AS seen, array(named_struct('n', ${start}L)) AS items
  FROM range(${start}, ${end})`;

const within = ({ start, end }) => `id >= ${start} AND id < ${end}`;

const write = (options) => (session, turn) =>
  session.sql(rowsSql(turn)).write.delta(turn.path, { partitionBy: turn.partitionBy, ...options(turn) });

const STEPS = {
  append: write(() => ({ mode: 'append' })),
  overwrite: write(() => ({ mode: 'overwrite' })),
  replaceWhere: write((turn) => ({ mode: 'overwrite', replaceWhere: within(turn) })),
  delete: (session, turn) => session.execute(`DELETE FROM '${turn.path}' WHERE ${within(turn)}`),
  update: (session, turn) =>
    session.execute(`UPDATE '${turn.path}' SET items = array(), price = price + 1 WHERE ${within(turn)}`),
  merge: (session, turn) =>
    session.execute(`MERGE INTO '${turn.path}' t USING (${rowsSql(turn)}) s ON t.id = s.id
      WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT *`),
  optimize: (session, turn) => session.execute(`OPTIMIZE '${turn.path}'`),
};

function* turnsOf(seed, path) {
  let state = seed;
  const random = (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  const names = Object.keys(STEPS);
  for (let step = 'append'; ; step = names[random(names.length)]) {
    const start = random(60);
    yield { path, step, start, end: start + 1 + random(30), partitionBy: seed % 2 ? ['part'] : [] };
  }
}

export async function checkDeltaHistories(session, folder) {
  const paths = Array.from({ length: SEEDS }, (_, seed) => join(folder, `history-${seed}`));
  const histories = paths.map((path, seed) => turnsOf(seed, path));
  const next = (some) => some.map((history) => history.next().value);
  const ask = (command, requests) => JSON.parse(python('delta_turns.py', command, JSON.stringify(requests)));
  // Each side creates half of the tables, and so half of the tenth commits are ours.
  ask('turn', next(histories.slice(SEEDS / 2)));
  for (let round = 0; round < ROUNDS; round++) {
    for (const turn of next(histories)) await STEPS[turn.step](session, turn);
    ask('turn', next(histories));
  }

  const requests = paths.flatMap((path) => CONDITIONS.map((condition) => ({ path, condition })));
  const sorted = (rows) => rows.map((row) => JSON.stringify(row)).sort();
  for (const [index, versions] of ask('versions', requests).entries()) {
    const { path, condition } = requests[index];
    await check(`${path} where ${condition}`, async () => {
      for (const [versionAsOf, theirs] of versions.entries()) {
        const table = session.read.delta(path, { versionAsOf }).filter(condition);
        const ours = await table.selectExpr('id', 'part', 'price', 'unix_micros(seen)', 'items').collect();
        deepStrictEqual({ [versionAsOf]: sorted(ours.map(Object.values)) }, { [versionAsOf]: sorted(theirs) });
      }
    });
  }
}
