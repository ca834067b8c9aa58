import { join } from 'node:path';
import { type DataFrame, defineJob, functions as F, SluiceError, writeAtomically } from 'sluice';

/** Of all trips, when both services are made. */
const GREEN_SHARE = 0.2;
const BOROUGHS = ['North', 'East', 'South', 'West', 'Centre'];

export default defineJob({
  description: "Write made-up trips with TLC's columns, and a zone table to match. The same seed gives the same rows.",
  params: {
    out: {
      type: 'string',
      required: true,
      description: 'the folder for synthetic-green, synthetic-yellow and synthetic-zones',
    },
    rows: { type: 'number', default: 1_000_000, description: 'the number of trips in all' },
    service: { type: 'string', description: 'only green or only yellow trips' },
    format: { type: 'string', default: 'csv', description: 'csv or parquet' },
    compression: { type: 'string', description: 'gzip for CSV; snappy, gzip or zstd for Parquet' },
    seed: { type: 'number', default: 1, description: 'any whole number' },
    from: { type: 'string', default: '2020-01-01', description: 'the first day' },
    days: { type: 'number', default: 31, description: 'the number of days' },
  },

  async run({ session, params: { out, rows, service: only, format, compression, ...options } }) {
    if (format !== 'csv' && format !== 'parquet')
      throw new SluiceError('INVALID_PARAMETER', '--format must be csv or parquet.');
    if (!Number.isSafeInteger(rows) || rows < 0)
      throw new SluiceError('INVALID_PARAMETER', '--rows must be a whole number.');
    const green = Math.round(rows * GREEN_SHARE);
    const counts = only === undefined ? { green, yellow: rows - green } : { [only]: rows };
    const zones = Array.from({ length: 265 }, (_, index) => [
      index + 1,
      BOROUGHS[index % 5],
      `Synthetic zone ${index + 1}`,
      'Synthetic',
    ]);

    const frames = new Map<string, DataFrame>();
    for (const [service, count] of Object.entries(counts)) {
      const trips = await session.read
        .format('synthetic-taxi')
        .options({ ...options, service, rows: count })
        .load();
      frames.set(`synthetic-${service}`, format === 'csv' ? withTimesAsText(trips) : trips);
    }
    frames.set(
      'synthetic-zones',
      session.createDataFrame(zones, 'LocationID INT, Borough STRING, Zone STRING, service_zone STRING'),
    );

    await writeAtomically(out, async (staging) => {
      for (const [name, frame] of frames) {
        await frame.write
          .format(format)
          .options({ compression, ...(format === 'csv' && { header: true }) })
          .save(join(staging, name));
      }
    });
    for (const name of frames.keys()) console.log(join(out, name));
  },
});

/** TLC writes `2020-01-01 00:28:15`, as a cast does. */
function withTimesAsText(trips: DataFrame): DataFrame {
  return trips.select(...trips.columns.map((name) => (name.endsWith('_datetime') ? F.col(name).cast('string') : name)));
}
