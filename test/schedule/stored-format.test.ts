// A history that a released version wrote must open whole in every later one. The recorded one is never rewritten: a
// new format gets a file of its own, which SLUICE_RECORD=1 writes.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { processNewFiles } from 'sluice';
import { expect, test } from 'vitest';
import { Catalog } from '../../src/ui/catalog.js';
import { sluice } from '../support/cli.js';
import { folder, snapshot } from '../support/files.js';

const RECORDED = 'test/schedule/recorded/history-1.json';
const INPUTS = {
  'landing/a.csv': '1\n2\n',
  'landing/b.csv': '3\n',
  'job.mjs': `import { processNewFiles } from 'sluice';
    export default { params: { label: { type: 'string' } }, async run({ session, params }) {
      const rows = await session.readStream.from([[1], [2]], 'n INT');
      await (await rows.writeStream.memory('copy')).awaitTermination();
      await processNewFiles('landing', { checkpointLocation: 'done', settleTime: '0 seconds', maxFilesPerBatch: 1 }, async ({ id, files }) => {
        if (id === 1) throw new Error('no second batch');
        await (await session.read.csv(files)).count();
      });
    } };`,
};

if (process.env.SLUICE_RECORD && !existsSync(RECORDED)) {
  const cwd = folder(INPUTS);
  const args =
    '--cron @daily --timezone Europe/Paris --from 2024-01-01 --to 2024-01-01 --retries 1 --label x --history history';
  await sluice(['schedule', 'backfill', 'job.mjs', ...args.split(' '), '--retry-delay', '0 seconds'], { cwd });
  const files = Object.entries(snapshot(cwd)).flatMap(([path, text]) => {
    if (!text?.startsWith('sluice ')) return [];
    // Without the names of the machine that recorded it.
    const body = text
      .slice(text.indexOf('\n') + 1)
      .replaceAll(cwd, '/project')
      .replaceAll(/"(host|space)":"[^"]*"/g, '"$1":"elsewhere"');
    return [
      [path, `${text.split(' ', 3).join(' ')} ${createHash('sha256').update(body, 'latin1').digest('hex')}\n${body}`],
    ];
  });
  writeFileSync(RECORDED, `${JSON.stringify(Object.fromEntries(files), null, 2)}\n`);
}

const restored = () => folder({ ...INPUTS, ...JSON.parse(readFileSync(RECORDED, 'utf8')) });

test('schedules and recordings of format 1 are shown', () => {
  const catalog = new Catalog({ history: join(restored(), 'history') });
  const attempts = Array(2).fill({ status: 'failed', message: 'no second batch' });
  expect(catalog.find(['overview'])).toMatchObject({
    problems: [],
    sessions: [{ id: 'job-1-2' }, { id: 'job-1-1', status: 'failed', rowsRead: 4 }],
    schedules: [
      {
        cron: '@daily',
        timeZone: 'Europe/Paris',
        failed: 1,
        problems: [],
        runs: [{ intervalStart: Date.parse('2023-12-31T23:00Z'), attempts }],
      },
    ],
  });
  expect(catalog.find(['sessions', 'job-1-1'])).toMatchObject({
    jobs: [{ action: 'count', stages: [{ rowsIn: 2, rowsOut: 1, bytesRead: 4 }] }],
    streams: [{ name: 'copy', points: [{ rowsRead: 2 }] }],
  });
});

test('a list of new files of format 1 goes on with its unfinished batch', async () => {
  const [project, batches] = [restored(), []];
  await processNewFiles(
    join(project, 'landing'),
    { checkpointLocation: join(project, 'done'), settleTime: '0 seconds' },
    ({ id, files }) => batches.push([id, ...files.map((file) => basename(file))]),
  );
  expect(batches).toEqual([[1, 'b.csv']]);
});
