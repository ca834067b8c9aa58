// Each batch of new files is boiled down once, into a folder named by its number. The months that it touches are then
// added up again from all batches. Both steps replace what they wrote before, so a batch can be repeated at any point.
import { existsSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import {
  type DataFrame,
  defineJob,
  type FileBatch,
  functions as F,
  processNewFiles,
  type Session,
  SluiceError,
} from 'sluice';
import { checkSince, pickups, readTrips, type Service } from './taxi/inputs.js';
import { hourlyRevenue } from './taxi/reports.js';

const BATCH_SCHEMA = 'hour TIMESTAMP, zone INT, amount DOUBLE, number_records BIGINT, month STRING';

export default defineJob({
  description:
    'Keeps hourly revenue by zone up to date as files of trips land, rewriting only the months that they touch.',
  example: '--green landing/green --out report',
  params: {
    green: { type: 'list', description: 'where green taxi trips land: folders or globs' },
    yellow: { type: 'list', description: 'where yellow taxi trips land: folders or globs' },
    out: { type: 'string', required: true, description: 'the folder of the report, which also keeps what is done' },
    since: { type: 'string', default: '2020-01-01', description: 'the first pickup time that counts in new files' },
    settleTime: { type: 'string', default: '5 seconds', description: 'how long a file must have been left alone' },
  },

  async run({ session, params }) {
    const { out, since, settleTime } = params;
    if (!params.green && !params.yellow) throw new SluiceError('INVALID_PARAMETER', 'Give --green, --yellow or both.');
    await checkSince(session, since);
    const result = { files: new Array<string>(), partitions: new Array<string>() };
    for (const service of ['green', 'yellow'] as const) {
      const landing = params[service];
      if (!landing) continue;
      const options = { checkpointLocation: join(out, '_state', service), settleTime, maxFilesPerBatch: 100 };
      const { processed, unfinished } = await processNewFiles(landing, options, async (batch) => {
        const months = await addBatch(session, service, batch, out, since);
        result.partitions.push(...months.map((month) => `service=${service}/month=${month}`));
        console.log(
          `Added ${batch.files.map((file) => relative('.', file)).join(', ')}, and rewrote ${months.join(', ') || 'nothing'} for ${service}.`,
        );
      });
      result.files.push(...processed);
      for (const file of unfinished)
        console.log(`Left ${relative('.', file)} for a later run, since it is still being written.`);
    }
    if (result.files.length === 0) console.log('There are no new files.');
    return result;
  },
});

/** Gives the months that have changed. TLC's files also hold a few trips of months other than their own. */
async function addBatch(
  session: Session,
  service: Service,
  { id, files }: FileBatch,
  out: string,
  since: string,
): Promise<string[]> {
  const batches = join(out, '_state', service, 'batches');
  const [own, report] = [join(batches, String(id).padStart(6, '0')), join(out, 'hourly', `service=${service}`)];
  const read = (folder: string): Promise<DataFrame> => session.read.parquet(folder, { schema: BATCH_SCHEMA });
  const monthsIn = async (rows: DataFrame): Promise<string[]> =>
    (await rows.select('month').distinct().collect()).map(({ month }) => String(month));

  // An attempt that failed may have published months that this one has no rows for.
  const earlier = existsSync(own) ? await monthsIn(await read(own)) : [];
  const hourly = hourlyRevenue(await tripsIn(session, service, files), since);
  await hourly
    .withColumn('month', F.date_format('hour', 'yyyy-MM'))
    .orderBy('hour')
    .write.mode('overwrite')
    .parquet(own);
  const months = [...new Set([...earlier, ...(await monthsIn(await read(own)))])].sort();
  if (months.length === 0) return months;

  const affected = (await read(batches)).filter(F.col('month').isin(months));
  await affected
    .groupBy('month', 'hour', 'zone')
    .agg(F.sum('amount').alias('amount'), F.sum('number_records').alias('number_records'))
    .write.parquet(report, { mode: 'overwrite', partitionBy: 'month', partitionOverwriteMode: 'dynamic' });
  const left = earlier.length > 0 ? await monthsIn(affected) : months;
  for (const month of months)
    if (!left.includes(month)) rmSync(join(report, `month=${month}`), { recursive: true, force: true });
  return months;
}

/** File by file, since TLC has changed both its format and its columns over the years. */
async function tripsIn(
  session: Session,
  service: Service,
  files: readonly string[],
): Promise<ReturnType<typeof pickups>> {
  const frames = [];
  for (const file of files) frames.push(pickups(await readTrips(session, service, [file])));
  return frames.reduce((all, frame) => all.union(frame));
}
