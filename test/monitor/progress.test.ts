import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { showProgress } from '../../src/monitor/show-progress.js';
import { StreamLog } from '../../src/monitor/stream-log.js';
import { printNote } from '../../src/stderr.js';
import { captureStderr } from '../support/stderr.js';

const stderr = captureStderr();
beforeEach(() => void vi.useFakeTimers({ toFake: ['performance', 'Date'], now: 0 }));
afterEach(() => vi.useRealTimers());

/** A query that reads a hundredth of its input, and 2,000 rows, each second. */
function play(show, seconds) {
  let now = 0;
  for (const second of seconds) {
    vi.advanceTimersByTime(1000 * (second - now));
    now = second;
    show({ query: 1, rowsRead: 2000 * second, bytesRead: second, totalBytes: 100, bytesSpilled: 0, done: false });
  }
}

test('a terminal gets one line with a bar, the rate and the time left, which gives way to other text', () => {
  process.stderr.isTTY = true;
  onTestFinished(() => void delete process.stderr.isTTY);
  const show = showProgress();
  play(show, [0, 25, 100]);
  printNote('note');
  show({ query: 1, done: true });
  expect(stderr().split('\r\x1b[K')).toEqual([
    '',
    '[--------------------]   0%  0 rows read',
    '[#####---------------]  25%  50,000 rows read, 2k rows/s, 1 min 15 s left',
    '[####################] 100%  200,000 rows read, finishing',
    'note\n',
  ]);
});

test('anything else gets a plain line every ten seconds', () => {
  play(showProgress(), [0, 5, 10, 15, 21]);
  expect(stderr()).toBe(
    'Query 1: 10%, 20,000 rows read, 2k rows/s, 1 min 30 s left\nQuery 1: 21%, 42,000 rows read, 2k rows/s, 1 min 19 s left\n',
  );
});

test("a stream's epochs are gathered by the second, and only the latest seconds are kept", () => {
  const log = new StreamLog({ name: 'n', sink: 's' }, () => []);
  const epoch = {
    durationMillis: 10,
    rowsRead: 5,
    rowsWritten: 1,
    lateRows: 0,
    badRows: 2,
    watermark: null,
    partitions: [],
  };
  for (let index = 1; index < 4000; index++) log.add({ ...epoch, lag: index, stateRows: 7 }, 250 * index);
  const { points, rowsRead, epochs } = log.view();
  expect([points.length, epochs, rowsRead]).toEqual([900, 3999, 19_995]);
  expect(points.at(-1)).toMatchObject({
    spanMillis: 1000,
    epochs: 4,
    busyMillis: 40,
    rowsRead: 20,
    badRows: 8,
    lag: 3999,
    stateRows: 7,
  });
});
