// The `sluice` command. Results go to stdout, and everything else to stderr.
import { Command, CommanderError } from 'commander';
import { createRequire } from 'node:module';
import type { Job } from '../api/job.js';
import type { TextFormats } from '../plan/connector.js';
import { logEvent } from '../stderr.js';
import { isStdoutFault, letReaderLeave } from '../stdout.js';
import { withCheckpoint } from './checkpoint-command.js';
import { withExample } from './examples.js';
import { exitCodeFor, reportError } from './exit.js';
import { withJob, withRun } from './job-command.js';
import type { BuiltInJobs } from './load-job.js';
import { logFormatIn, useLogFormat } from './log-format.js';
import { withSchedule } from './schedule-command.js';
import { withSql } from './sql-command.js';
import { TAKE_ORDER, takeOrder } from './take-order.js';
import { withUi } from './ui-command.js';

export interface Jobs {
  /** For `sluice run`. */
  readonly runnable: BuiltInJobs;
  readonly generate: Job;
  readonly download: Job;
  readonly replay: Job;
}

function program(jobs: Jobs, formats: TextFormats): Command {
  const { version } = createRequire(import.meta.url)('sluice/package.json') as { version: string };
  const sluice = new Command('sluice').version(version).enablePositionalOptions().exitOverride();
  sluice.description("A stream-first DataFrame engine with Spark's API.");
  sluice.configureOutput({ outputError: (text) => logEvent('error', 'error', text.trimEnd()) });
  withExample(
    sluice,
    'sluice taxi generate --out data',
    `sluice sql "SELECT count(*) FROM trips" --table trips=data/synthetic-green`,
  );

  withExample(
    withRun(sluice.command('run'), jobs.runnable),
    "sluice run taxi-revenue --green 'data/green/*' --zones data/taxi_zone_lookup.csv --out report",
  );
  withExample(
    withSql(sluice.command('sql'), formats),
    `sluice sql "SELECT Borough, count(*) FROM zones GROUP BY 1" --table zones=data/taxi_zone_lookup.csv`,
  );
  withSchedule(sluice.command('schedule'), jobs.runnable);
  withExample(withUi(sluice.command('ui')), 'sluice ui --history /var/lib/sluice --port 4050');
  withExample(
    withJob(sluice.command('replay'), 'replay', jobs.replay, 'files'),
    "sluice replay 'data/green/*' --time-column lpep_pickup_datetime --speed 600 --brokers 127.0.0.1:9092 --topic trips",
  );
  withExample(withCheckpoint(sluice.command('checkpoint')), 'sluice checkpoint state --table 1-aggregate');

  const taxi = sluice.command('taxi').description('Get taxi trips to run jobs on.');
  const [generate, download] = [
    'sluice taxi generate --rows 5000000 --out data',
    'sluice taxi download --from 2020-01 --to 2020-03 --out data',
  ];
  withExample(taxi, generate, download);
  withExample(withJob(taxi.command('generate'), 'taxi generate', jobs.generate), generate);
  withExample(withJob(taxi.command('download'), 'taxi download', jobs.download), download);
  return sluice;
}

export async function main(argv: readonly string[], jobs: Jobs, formats: TextFormats): Promise<void> {
  letReaderLeave();
  useLogFormat(logFormatIn(argv));
  try {
    if (argv[0] === TAKE_ORDER && process.channel) await takeOrder(jobs.runnable);
    else await program(jobs, formats).parseAsync(argv, { from: 'user' });
  } catch (error) {
    if (isStdoutFault(error)) return;
    // Commander has printed its own message.
    if (!(error instanceof CommanderError)) reportError(error, argv.includes('--verbose'));
    process.exitCode ??= exitCodeFor(error);
  }
}
