// A daily job: gzipped JSON logs in dated folders are cleaned, deduplicated, joined and written by day.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { createSession } from 'partwise';

const folder = mkdtempSync(join(tmpdir(), 'daily-'));
const script = readFileSync(new URL('daily.sql', import.meta.url), 'utf8');

function log(day, name, ...lines) {
  mkdirSync(join(folder, 'logs', `day=${day}`), { recursive: true });
  writeFileSync(join(folder, 'logs', `day=${day}`, `${name}.jsonl.gz`), gzipSync(lines.join('\n')));
}

const visit = (id, sent, site, requests) => JSON.stringify({ id, sent, site, requests });

async function run(day) {
  const session = createSession({ warehouse: join(folder, 'warehouse') });
  const schema = 'id bigint, sent int, site string, requests array<int>, _corrupt_record string';
  session.read.json(join(folder, 'logs'), { schema }).createOrReplaceTempView('logs');
  session.fromRows([{ site: 'a.example', country: 'NZ' }]).createOrReplaceTempView('sites');
  await session.execute(script, { day });
  await session.close();
}

log('2025-03-01', 'web', visit(1, 1, 'a.example', [90]), visit(1, 2, ' A.example', [90, 800]), '{"id": 2, "se');
log('2025-03-02', 'web', visit(3, 1, 'b.example', [600, 700]));
await run('2025-03-01');
await run('2025-03-02');

// A late file arrives, so the first day is run again.
log('2025-03-01', 'late', visit(2, 1, 'a.example', []));
await run('2025-03-01');

const session = createSession({ warehouse: join(folder, 'warehouse') });
await session.table('visits').orderBy('id').show();
await session.table('bad_lines').show();
await session.close();
rmSync(folder, { recursive: true });
