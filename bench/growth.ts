// Whether memory grows with the input: hourly revenue over some trips, and over each of them ten times.
import { generated, tenfold } from './datasets.js';
import { race, trialOf } from './race.js';
import { report } from './report.js';
import { WORKLOADS } from './workloads.js';

const ROWS = 2_000_000;

export async function measureGrowth(rounds: number): Promise<void> {
  for (const workload of WORKLOADS.filter(({ id }) => id === '1' || id === '3')) {
    const peaks: number[] = [];
    for (const dataset of [tenfold(ROWS), generated(ROWS)]) {
      const trial = await trialOf(workload, dataset);
      const figures = trial && (await race(trial, false, { engines: ['sluice'], rounds, sparkRounds: 0, warm: false }));
      peaks.push((figures?.get('sluice')?.peakBytes ?? NaN) / 2 ** 20);
    }
    const figures = peaks.map((peak) => `${Math.round(peak)} MiB`).join(' / ');
    report(`memory of ${workload.id}, rows x 10`, figures, peaks[0] / peaks[1], 'at most', 1.25);
  }
}
