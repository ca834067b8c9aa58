import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { flags, sluice, startSluice } from '../../support/cli.js';
import { expectRowsOfFileJob, generateTrips, succeed, threads } from '../../support/crash.js';
import { dataPath, file, freshPath, hasData } from '../../support/files.js';

const trips = await generateTrips(4000, 2);

describe('taxi-live', () => {
  test.runIf(hasData)('a replay of real trips gives the rows of the file job', async () => {
    const [replay, out] = [dataPath('taxi/csv/green/*/*'), freshPath()];
    const { stdout } = await succeed(['run', 'taxi-live', ...flags({ replay, speed: 'max', out })]);
    expect(await expectRowsOfFileJob(out, replay)).toBe(163_434);
    expect(stdout).toMatch(/of which 0 came too late, and gave 163,434 rows/);
  });

  test('so does a replay of generated trips, in small epochs on two threads', async () => {
    const out = freshPath();
    const options = { replay: trips, speed: 'max', out, 'max-rows': 200, ...threads(2, 3) };
    const { stdout } = await succeed(['run', 'taxi-live', ...flags(options)]);
    const rows = (await expectRowsOfFileJob(out, trips)).toLocaleString('en-US');
    expect(stdout).toBe(`Read 4,000 trips, of which 0 came too late, and gave ${rows} rows.\n`);
  });

  test('with no input it shows each hour of a made-up day once, in order', async () => {
    const { stdout } = await succeed(['run', 'taxi-live', '--speed', 'max']);
    const hours = Array.from(stdout.matchAll(/^2020-01-01 (\d\d):00:00 +\d+ trips in/gm), ([, hour]) => Number(hour));
    expect(hours).toEqual([...Array(24).keys()]);
  });
});

describe('replay', () => {
  test('prints rows as JSON in order of time', async () => {
    const path = file('events.csv', 'at,id\n2020-01-01 10:00:02,1\n2020-01-01 10:00:00,2\n2020-01-01 10:00:01,3\n');
    const { stdout, stderr } = await succeed(['replay', path, '--time-column', 'at']);
    const lines = stdout.trimEnd().split('\n');
    expect(lines.map((line) => JSON.parse(line))).toEqual(
      [2, 3, 1].map((id, second) => ({ at: `2020-01-01T10:00:0${second}.000Z`, id })),
    );
    expect(stderr).toBe('Played 3 rows.\n');
  });

  test('ends quietly when its reader goes away', async () => {
    // At this speed, playing to the end would outlast the test.
    const { child, done } = startSluice(['replay', trips, '--time-column', 'lpep_pickup_datetime', '--speed', '600']);
    await once(child.stdout, 'data');
    child.stdout.destroy();
    expect(await done).toMatchObject({ code: 0, stderr: '' });
  });
});

test.each([
  ['replay TRIPS', 2, /--time-column/],
  ['replay TRIPS --time-column nope', 1, /UNRESOLVED_COLUMN.*"nope"/],
  ['replay TRIPS --time-column PULocationID', 1, /must be a column of times/],
  ['replay TRIPS --time-column lpep_pickup_datetime --speed 0', 2, /--speed must be a positive number or max/],
  ['replay TRIPS --time-column lpep_pickup_datetime --topic t', 2, /both --brokers and --topic/],
  ['run taxi-live --topic t', 2, /--brokers goes with --topic/],
  ['run taxi-live --topic t --replay TRIPS', 2, /--topic or --replay, not both/],
  ['run taxi-live --out a --out-topic b', 2, /--out or --out-topic, not both/],
  ['run taxi-live --service blue', 2, /green or yellow/],
])('sluice %s is refused in one line', async (line, exitCode, message) => {
  const { code, stdout, stderr } = await sluice(line.split(' ').map((word) => (word === 'TRIPS' ? trips : word)));
  expect({ code, stdout, lines: stderr.trimEnd().split('\n') }).toEqual({
    code: exitCode,
    stdout: '',
    lines: [expect.stringMatching(message)],
  });
});
