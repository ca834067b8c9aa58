import { existsSync, writeFileSync } from 'node:fs';
import { type DataFrame, defineJob, type Session, SluiceError, writeAtomically } from 'sluice';
import { htmlReport } from './taxi/html-report.js';
import { checkSince, pickups, readTrips, readZones, type Service, type Trip } from './taxi/inputs.js';
import { allTrips, type HourlyRevenue, hourlyRevenue, monthlyRevenue, topZones, totalRevenue } from './taxi/reports.js';

const HTML_REPORT = 'report.html';
const HOURLY_SCHEMA = 'hour TIMESTAMP, zone INT, amount DOUBLE, number_records BIGINT NOT NULL';

export default defineJob({
  description: 'Hourly and monthly revenue by zone, from NYC taxi trips in CSV or Parquet.',
  example: "--green 'data/green/*' --zones data/taxi_zone_lookup.csv --out report",
  params: {
    green: { type: 'list', description: 'green taxi trips: files, folders or globs' },
    yellow: { type: 'list', description: 'yellow taxi trips: files, folders or globs' },
    zones: { type: 'string', required: true, description: "TLC's zone lookup table" },
    out: {
      type: 'string',
      required: true,
      description: 'the folder for hourly, total, monthly and report.html, which are replaced',
    },
    since: { type: 'string', default: '2020-01-01', description: 'the first pickup time that hourly and total count' },
  },

  async run({ session, params }) {
    const started = performance.now();
    if (!params.green && !params.yellow) throw new SluiceError('INVALID_PARAMETER', 'Give --green, --yellow or both.');
    await checkSince(session, params.since);
    const trips = new Map<Service, DataFrame<Trip>>();
    for (const service of ['green', 'yellow'] as const) {
      const paths = params[service];
      if (paths) trips.set(service, await readTrips(session, service, paths));
    }
    const zones = await readZones(session, params.zones);

    const written = new Map<string, number>();
    const tripsRead = await writeAll(session, params.out, async (staging) => {
      const write = async (name: string, report: DataFrame): Promise<number | undefined> => {
        const { rowsRead, rowsWritten } = await report.write.mode('overwrite').parquet(inside(staging, name));
        written.set(name, rowsWritten);
        return rowsRead;
      };
      // Reading the small result back is quicker than computing it again for the join.
      const writeHourly = async (service: Service): Promise<DataFrame<HourlyRevenue>> => {
        const input = trips.get(service);
        if (!input) return session.createDataFrame([], HOURLY_SCHEMA);
        await write(`hourly/${service}`, hourlyRevenue(pickups(input), params.since));
        return session.read.parquet(inside(staging, `hourly/${service}`), { schema: HOURLY_SCHEMA });
      };
      const monthly = monthlyRevenue(allTrips([...trips.values()]));
      await write(
        'total',
        totalRevenue({ green: await writeHourly('green'), yellow: await writeHourly('yellow') }, zones),
      );
      // On a cluster, the folder may be one that only Spark can see.
      if (existsSync(inside(staging, 'total'))) await writeHtml(session, staging, params.since);
      return write('monthly', monthly);
    });

    console.log(`Top zones since ${params.since}`);
    await topZones(await session.read.parquet(inside(params.out, 'total')), 5).show(5, 30);
    const read = tripsRead === undefined ? 'the' : grouped(tripsRead);
    console.log(`Read ${read} trips in ${((performance.now() - started) / 1000).toFixed(1)} s, and wrote:`);
    for (const [name, rows] of written) console.log(`  ${inside(params.out, name)}  (${grouped(rows)} rows)`);
    if (existsSync(inside(params.out, HTML_REPORT))) console.log(`  ${inside(params.out, HTML_REPORT)}`);
    return { tripsRead, rowsWritten: Object.fromEntries(written) };
  },
});

async function writeHtml(session: Session, folder: string, since: string): Promise<void> {
  const total = await session.read.parquet(inside(folder, 'total'));
  const html = await htmlReport(total, since, session.conf.get('spark.sql.session.timeZone') ?? 'UTC');
  writeFileSync(inside(folder, HTML_REPORT), html, { flush: true });
}

/** The folder may be a URL, which `path.join` would spoil. */
function inside(folder: string, name: string): string {
  return `${folder.replace(/\/+$/, '')}/${name}`;
}

/** All or nothing, unless the folder is a cluster's, in which this process cannot move files. */
function writeAll<T>(session: Session, folder: string, write: (folder: string) => Promise<T>): Promise<T> {
  return /^sc:/i.test(session.conf.get('spark.master') ?? '') ? write(folder) : writeAtomically(folder, write);
}

function grouped(count: number): string {
  return count.toLocaleString('en-US');
}
