// The `sluice` command. Results go to stdout, and everything else to stderr.
import { Command, CommanderError } from 'commander';
import { createRequire } from 'node:module';
import type { Job } from '../api/job.js';
import { type ErrorCode, messageOf, SluiceError } from '../errors.js';
import type { TextFormats } from '../plan/connector.js';
import { isStdoutFault, letReaderLeave } from '../stdout.js';
import { withCheckpoint } from './checkpoint-command.js';
import { withCommonFlags, withJob } from './job-command.js';
import { type BuiltInJobs, loadJob } from './load-job.js';
import { withSql } from './sql-command.js';

const [FAILED, WRONG_USAGE] = [1, 2];
const USAGE_ERRORS: readonly ErrorCode[] = ['INVALID_PARAMETER', 'INVALID_CONFIG'];

export interface Jobs {
  /** For `sluice run`. */
  readonly runnable: BuiltInJobs;
  readonly generate: Job;
  readonly download: Job;
  readonly replay: Job;
}

const example = (line: string): string => `\nExample:\n  ${line}`;

function program(jobs: Jobs, formats: TextFormats): Command {
  const { version } = createRequire(import.meta.url)('sluice/package.json') as { version: string };
  const sluice = new Command('sluice').version(version).enablePositionalOptions().exitOverride();
  sluice.description("A stream-first DataFrame engine with Spark's API.");

  withCommonFlags(sluice.command('run'))
    .description(`Run a built-in job (${[...jobs.runnable.keys()].join(', ')}) or a file that exports defineJob(...).`)
    .argument('<job>', 'a name, or the path of a .ts or .js file')
    .argument('[params...]', "the job's own flags, which sluice run <job> --help lists")
    .addHelpText(
      'after',
      example("sluice run taxi-revenue --green 'data/green/*' --zones data/taxi_zone_lookup.csv --out report"),
    )
    .passThroughOptions()
    .action(async (name: string, params: string[], outer: object) => {
      const command = new Command(`sluice run ${name}`).exitOverride();
      await withJob(command, await loadJob(name, jobs.runnable), outer).parseAsync(params, { from: 'user' });
    });

  withSql(sluice.command('sql'), formats).addHelpText(
    'after',
    example(`sluice sql "SELECT Borough, count(*) FROM zones GROUP BY 1" --table zones=data/taxi_zone_lookup.csv`),
  );

  withJob(sluice.command('replay'), jobs.replay, {}, 'files').addHelpText(
    'after',
    example(
      "sluice replay 'data/green/*' --time-column lpep_pickup_datetime --speed 600 --brokers 127.0.0.1:9092 --topic trips",
    ),
  );
  withCheckpoint(sluice.command('checkpoint')).addHelpText(
    'after',
    example('sluice checkpoint state --table 1-aggregate'),
  );

  const taxi = sluice.command('taxi').description('Get taxi trips to run jobs on.');
  withJob(taxi.command('generate'), jobs.generate).addHelpText(
    'after',
    example('sluice taxi generate --rows 5000000 --out data'),
  );
  withJob(taxi.command('download'), jobs.download).addHelpText(
    'after',
    example('sluice taxi download --from 2020-01 --to 2020-03 --out data'),
  );
  return sluice;
}

export async function main(argv: readonly string[], jobs: Jobs, formats: TextFormats): Promise<void> {
  letReaderLeave();
  try {
    await program(jobs, formats).parseAsync(argv, { from: 'user' });
  } catch (error) {
    const cause = error instanceof SluiceError && error.code === 'IO_FAILED' ? error.cause : error;
    if (isStdoutFault(cause)) return;
    // Commander has printed its own message.
    if (!(error instanceof CommanderError)) report(error, argv.includes('--verbose'));
    process.exitCode ??= exitCodeFor(error);
  }
}

function report(error: unknown, verbose: boolean): void {
  console.error(
    error instanceof SluiceError ? `error [${error.code}]: ${error.message}` : `error: ${messageOf(error)}`,
  );
  if (verbose) console.error(error);
}

function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : WRONG_USAGE;
  return error instanceof SluiceError && USAGE_ERRORS.includes(error.code) ? WRONG_USAGE : FAILED;
}
