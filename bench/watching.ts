// What it costs to be watched: each workload with the meters, the web UI's server and a recording, and without.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { FOLDER } from './data.js';
import type { Dataset } from './datasets.js';
import { median } from './measure.js';
import { timed, trialOf } from './race.js';
import type { Workload } from './workloads.js';

const [OUTPUT, HISTORY] = ['result-watched', 'history'].map((name) => join(FOLDER, name));
const WATCHED = { 'spark.ui.enabled': 'true', 'spark.ui.port': '0', 'sluice.history': HISTORY };
const UNWATCHED = { 'spark.ui.enabled': 'false' };

type Command = (config: Readonly<Record<string, string>>) => string[];

const mean = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
const percent = (logRatio: number): string => `${(100 * Math.expm1(logRatio)).toFixed(1)}%`;

/** The logarithm of the ratio in each pair of runs. The order alternates, since the machine's speed drifts. */
async function compare(title: string, command: Command, rounds: number): Promise<number[]> {
  const run = async (config: Parameters<Command>[0]): Promise<number> => {
    rmSync(OUTPUT, { recursive: true, force: true });
    return (await timed(command(config))).seconds;
  };
  await run(UNWATCHED);
  const pairs: number[][] = [];
  for (let round = 0; round < rounds; round++)
    pairs.push(
      round % 2 === 0
        ? [await run(UNWATCHED), await run(WATCHED)]
        : [await run(WATCHED), await run(UNWATCHED)].reverse(),
    );
  const ratios = pairs.map(([without, within]) => Math.log(within / without));
  console.log(`| ${title} | ${median(pairs.map(([without]) => without)).toFixed(2)} | ${percent(median(ratios))} |`);
  return ratios;
}

export async function measureWatching(dataset: Dataset, workloads: readonly Workload[], rounds: number): Promise<void> {
  console.log(`\n${dataset.title}\n\n| workload | seconds, unwatched | more when watched |\n|---|--:|--:|`);
  const ratios: number[] = [];
  for (const workload of workloads) {
    const trial = await trialOf(workload, dataset);
    const command: Command = (config) => [
      process.execPath,
      join(FOLDER, 'sluice.js'),
      JSON.stringify({ ...trial, output: OUTPUT, config }),
    ];
    if (trial) ratios.push(...(await compare(`${workload.id}. ${workload.title}`, command, rounds)));
  }
  const { paths } = (await dataset.tables.green?.()) ?? {};
  const stream: Command = (config) => [
    ...[process.execPath, 'dist/cli.js', 'run', 'taxi-live', '--speed', 'max', '--max-rows', '2000', '--out', OUTPUT],
    ...Object.entries(config).map((entry) => `--conf=${entry.join('=')}`),
    ...(config === UNWATCHED ? ['--no-history'] : []),
    ...['--replay', ...(paths ?? [])],
  ];
  if (paths) ratios.push(...(await compare('a stream of 2,000-row epochs', stream, rounds)));
  const average = mean(ratios);
  const error = Math.sqrt(mean(ratios.map((ratio) => (ratio - average) ** 2)) / (ratios.length - 1));
  console.log(
    `\nOver ${ratios.length} pairs: ${percent(average)}, from ${percent(average - 2 * error)} to ${percent(average + 2 * error)} at two standard errors.`,
  );
}
