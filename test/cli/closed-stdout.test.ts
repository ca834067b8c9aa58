// As with `| head`: the reader leaves, and the process ends with no word and no failure.
import { closeSync, existsSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startNode, startSluice } from '../support/cli.js';
import { file, freshPath } from '../support/files.js';

async function endsQuietly({ child, done }) {
  child.stdout.destroy();
  expect(await done).toMatchObject({ code: 0, stderr: '' });
}

const script = (body) =>
  startNode([
    '--input-type=module',
    '-e',
    `import { Session } from 'sluice'; const session = Session.builder().create(); ${body}`,
  ]);

test.each([
  ['--help'],
  ['sql', 'FROM range(9)'],
  ['sql', 'FROM range(1000000000000)', '--format', 'csv'],
  ['taxi', 'generate', '--rows', '100', '--out', freshPath()],
])('sluice %s %s', (...args) => endsQuietly(startSluice(args)));

test('a script goes on after show', async () => {
  const out = freshPath();
  const steps = `for (let turn = 0; turn < 3; turn++) { await frame.show(); await frame.write.mode('append').csv(${JSON.stringify(out)}); }`;
  await endsQuietly(script(`const frame = session.range(9); ${steps}`));
  expect(existsSync(join(out, '_SUCCESS'))).toBe(true);
});

test('a write goes on when nobody reads its notices', async () => {
  const [table, out] = [file('t.csv', 'a;b\n1;2\n'), freshPath()];
  const run = startSluice(['sql', 'FROM t', '--table', `t=${table}`, '--out', out]);
  run.child.stderr.destroy();
  await endsQuietly(run);
  expect(existsSync(join(out, '_SUCCESS'))).toBe(true);
});

test.runIf(existsSync('/dev/full')).each(['table', 'csv'])('a full disk under a %s is one line', async (format) => {
  const full = openSync('/dev/full', 'w');
  const { done } = startSluice(['sql', 'FROM range(1e15)', '--format', format], { stdio: ['ignore', full, 'pipe'] });
  closeSync(full);
  expect(await done).toMatchObject({
    code: 1,
    stderr: 'error [IO_FAILED]: stdout: the disk is full. Free some space.\n',
  });
});

test('a stream to the console stops', () =>
  endsQuietly(
    script(`function* endless() { for (;;) yield [1]; }
      const rows = await session.readStream.from(endless(), 'id INT', { maxRowsPerTrigger: 5 });
      await (await rows.writeStream.format('console').start()).awaitTermination();`),
  ));
