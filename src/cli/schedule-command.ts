// `sluice schedule` and the commands under it. What they do is loaded only when one of them runs.
import { type Command, Option } from 'commander';
import { historyFlag, logFormatFlag, parseWholeNumber, verboseFlag, withFlags } from './common-flags.js';
import { withExample } from './examples.js';
import type { BuiltInJobs } from './load-job.js';
import { rangeFlags, type ScheduleFlags, scheduleFlags } from './schedule-flags.js';
import type * as Actions from './schedule-actions.js';

const actions = (): Promise<typeof Actions> => import('./schedule-actions.js');

function withTarget(command: Command, flags: readonly Option[]): Command {
  return withFlags(command, flags)
    .argument('<job>', 'a built-in job, a .ts or .js file, or a .json file that lists schedules')
    .argument('[params...]', "the job's own flags")
    .passThroughOptions();
}

export function withSchedule(command: Command, builtIn: BuiltInJobs): void {
  withExample(
    withTarget(command, scheduleFlags()),
    `sluice schedule taxi-incremental --cron "0 2 * * *" --timezone America/New_York --green landing --out report`,
    'sluice schedule schedules.json',
  )
    .description('Run a job whenever a cron pattern is due, until stopped.')
    .action(async (target: string, args: string[], flags: ScheduleFlags) =>
      (await actions()).keepSchedules({ command, target, args, flags, builtIn }),
    );

  const backfill = command.command('backfill');
  withExample(
    withTarget(backfill, [...rangeFlags(), ...scheduleFlags()]),
    'sluice schedule backfill daily.ts --cron "0 2 * * *" --from 2024-03-01 --to 2024-03-31',
  )
    .description('Run the intervals of a range of dates, one after another.')
    .action(async (target: string, args: string[], flags: ScheduleFlags) =>
      (await actions()).backfillSchedules({ command: backfill, target, args, flags, builtIn }),
    );

  withExample(
    withFlags(command.command('history'), [historyFlag(), verboseFlag()]),
    'sluice schedule history daily --runs 50',
  )
    .description('List the runs of all schedules, or of one.')
    .argument('[name]', "a schedule's name")
    .option('--runs <count>', 'how many of the latest runs of each', parseWholeNumber, 20)
    .addOption(
      new Option('--format <format>', 'json is an object for each run').choices(['table', 'json']).default('table'),
    )
    .action(async (name: string | undefined, flags: Actions.HistoryFlags) => (await actions()).listRuns(name, flags));

  withExample(
    withFlags(command.command('repeat'), [historyFlag(), logFormatFlag(), verboseFlag()]),
    'sluice schedule repeat daily 12',
  )
    .description('Run an earlier run again, with its interval and its parameters.')
    .argument('<name>', "a schedule's name")
    .argument('<run>', 'the number of the run', parseWholeNumber)
    .action(async (name: string, run: number, flags: ScheduleFlags) => (await actions()).repeatRun(name, run, flags));
}
