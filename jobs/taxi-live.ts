import {
  type DataFrame,
  type DataStreamWriter,
  defineJob,
  functions as F,
  type Session,
  SluiceError,
  type StreamingQuery,
} from 'sluice';
import { kafkaLogin, parseSpeed } from './stream-flags.js';
import { asTrips, type Pickup, pickups, readTrips, type Service, tripMessageSchema } from './taxi/inputs.js';
import { hourlyRevenue } from './taxi/reports.js';

/** With no input: half a minute's worth of made-up trips, at an hour a second. */
const DEMO = { rows: 20_000, days: 1 };

export default defineJob({
  description: 'Hourly revenue by zone from a stream of trips: a Kafka topic, a replay of files, or made-up trips.',
  example: '--brokers 127.0.0.1:9092 --topic trips --out live --checkpoint state',
  params: {
    replay: { type: 'list', description: 'trips to play: files, folders or globs' },
    speed: { type: 'string', default: '3600', description: 'seconds of trips to play in a second, or max' },
    brokers: { type: 'string', description: 'Kafka brokers, such as 127.0.0.1:9092' },
    topic: { type: 'string', description: 'a topic of trips as JSON, such as sluice replay writes' },
    service: { type: 'string', default: 'green', description: 'green or yellow' },
    since: { type: 'string', default: '2020-01-01', description: 'the first pickup time that counts' },
    watermark: { type: 'string', default: '10 minutes', description: 'how far out of order trips may come' },
    out: { type: 'string', description: 'a folder for Parquet files; without an output, each hour is shown' },
    outTopic: { type: 'string', description: 'a topic for the rows as JSON, in place of --out' },
    checkpoint: { type: 'string', description: 'a folder that lets the job go on where it was stopped' },
    maxRows: { type: 'number', description: 'the most trips in one micro-batch' },
    drain: { type: 'boolean', description: 'end at the end of the topic, with the last hours closed' },
  },

  async run({ session, params }) {
    const { service, brokers = '', topic, replay, out, outTopic } = params;
    if (service !== 'green' && service !== 'yellow') throw wrongUsage('--service must be green or yellow.');
    if (topic && replay) throw wrongUsage('Give --topic or --replay, not both.');
    if (out && outTopic) throw wrongUsage('Give --out or --out-topic, not both.');
    if (Boolean(brokers) !== Boolean(topic ?? outTopic))
      throw wrongUsage('--brokers goes with --topic or --out-topic.');
    const speed = parseSpeed(params.speed);

    const reader = session.readStream.option('maxRowsPerTrigger', params.maxRows);
    const trips = topic
      ? pickups(
          asTrips(await reader.kafka({ brokers, topic, schema: tripMessageSchema(service), ...kafkaLogin() }), service),
        )
      : await reader.replay(await playedTrips(session, service, replay), { timeColumn: 'pickup_datetime', speed });
    const hourly = hourlyRevenue(trips.withWatermark('pickup_datetime', params.watermark), params.since);

    const writer: DataStreamWriter = hourly.writeStream
      .queryName('taxi-live')
      .option('checkpointLocation', params.checkpoint);
    const start = (): Promise<StreamingQuery> => {
      if (outTopic) return writer.kafka({ brokers, topic: outTopic, ...kafkaLogin() });
      return out ? writer.parquet(out) : writer.foreachBatch(showHours).start();
    };
    const query = await start();
    // Whoever read the hours, such as `head`, has left.
    if (!out && !outTopic) process.stdout.once('error', () => void query.stop().catch(() => undefined));
    const totals = { rowsRead: 0, lateRows: 0, rowsWritten: 0 };
    query.onProgress(({ rowsRead, lateRows, rowsWritten, watermark }) => {
      totals.rowsRead += rowsRead;
      totals.lateRows += lateRows;
      totals.rowsWritten += rowsWritten;
      const upTo = watermark && watermark.getUTCFullYear() <= 9999 ? watermark.toISOString() : 'the end';
      if (rowsWritten > 0 && (out ?? outTopic)) console.error(`Closed ${rowsWritten} hours of zones, up to ${upTo}`);
    });
    // A replay ends by itself.
    await (params.drain && topic ? query.drain() : query.awaitTermination());
    const [read, late, written] = Object.values(totals).map((count) => count.toLocaleString('en-US'));
    console.log(`Read ${read} trips, of which ${late} came too late, and gave ${written} rows.`);
  },
});

function wrongUsage(problem: string): SluiceError {
  return new SluiceError('INVALID_PARAMETER', problem);
}

async function playedTrips(
  session: Session,
  service: Service,
  paths: string[] | undefined,
): Promise<DataFrame<Pickup>> {
  const trips = paths
    ? await readTrips(session, service, paths)
    : asTrips(
        await session.read
          .format('synthetic-taxi')
          .options({ ...DEMO, service })
          .load(),
        service,
      );
  // A replay holds its rows in memory.
  return pickups(trips);
}

async function showHours(rows: DataFrame): Promise<void> {
  const hours = rows
    .groupBy(F.col('hour').cast('string'))
    .agg(
      F.count('*').alias('zones'),
      F.sum('number_records').alias('trips'),
      F.sum('amount').cast('decimal(38, 2)').alias('revenue'),
    )
    .orderBy('hour');
  const cell = (value: unknown, width: number): string => String(value).padStart(width);
  for (const { hour, zones, trips, revenue } of await hours.collect()) {
    console.log(
      `${cell(hour, 19)}  ${cell(trips, 6)} trips in ${cell(zones, 3)} zones  ${cell(`$${revenue ?? 0}`, 12)}`,
    );
  }
}
