// As with `| head`: the reader leaves, and the process ends with no word and no failure.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startNode, startSluice } from '../support/cli.js';
import { freshPath } from '../support/files.js';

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

test('a stream to the console stops', () =>
  endsQuietly(
    script(`function* endless() { for (;;) yield [1]; }
      const rows = await session.readStream.from(endless(), 'id INT', { maxRowsPerTrigger: 5 });
      await (await rows.writeStream.format('console').start()).awaitTermination();`),
  ));
