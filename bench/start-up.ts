// A query that is all start-up: `sluice sql` on the zone table, beside the same with DuckDB for Node.
import { join } from 'node:path';
import { FOLDER } from './data.js';
import { median } from './measure.js';
import { timed } from './race.js';
import { report } from './report.js';

const SQL = 'SELECT Borough, count(*) AS zones FROM zones GROUP BY 1 ORDER BY 1';
const ROUNDS = 21;

export async function raceStartUp(zones: string): Promise<void> {
  const commands = [
    ['dist/cli.js', 'sql', SQL, '--table', `zones=${zones}`, '--format', 'csv'],
    [join(FOLDER, 'duckdb-sql.js'), SQL, zones],
  ];
  const runs = commands.map((): Awaited<ReturnType<typeof timed>>[] => []);
  for (let round = 0; round < ROUNDS; round++)
    for (const [index, command] of commands.entries()) runs[index].push(await timed([process.execPath, ...command]));
  if (runs[0][0].stdout !== `Borough,zones\n${runs[1][0].stdout}`) throw new Error('The results of start-up differ.');
  const [ours, theirs] = runs.map((own) => 1000 * median(own.map(({ seconds }) => seconds)));
  report('sluice sql / DuckDB', `${ours.toFixed(0)} ms / ${theirs.toFixed(0)} ms`, ours / theirs, 'at most', 1.5);
}
