// Reads TLC's trip and zone files, as CSV or as Parquet.
import { type DataFrame, functions as F, type Int, type Session, SluiceError } from 'sluice';

export type Service = 'green' | 'yellow';

/** The columns that the reports use. A frame of trips also has the other columns of its files. */
export interface Trip {
  pickup_datetime: Date | null;
  PULocationID: Int | null;
  passenger_count: number | null;
  trip_distance: number | null;
  fare_amount: number | null;
  extra: number | null;
  mta_tax: number | null;
  tip_amount: number | null;
  tolls_amount: number | null;
  improvement_surcharge: number | null;
  total_amount: number | null;
  congestion_surcharge: number | null;
  service_type: string;
}

/** All that hourly revenue needs. */
export type Pickup = Pick<Trip, 'pickup_datetime' | 'PULocationID' | 'total_amount'>;

export interface Zone {
  zone: Int | null;
  borough: string | null;
  zone_name: string | null;
}

const PREFIXES: Readonly<Record<Service, string>> = { green: 'lpep_', yellow: 'tpep_' };
/** TLC added these over the years, so older files lack them. */
const LATER_COLUMNS = ['improvement_surcharge', 'congestion_surcharge'] as const;
const NUMBERS = /^(passenger_count|trip_distance|extra|mta_tax|\w+_amount|\w+_surcharge)$/i;

/** Known types spare CSV a pass for inference, and make a bad value an error that names its line. */
function csvTypeOf(name: string): string {
  if (/_datetime$/i.test(name)) return 'TIMESTAMP';
  return /LocationID$/i.test(name) ? 'INT' : NUMBERS.test(name) ? 'DOUBLE' : 'STRING';
}

async function readTable(session: Session, paths: readonly string[]): Promise<DataFrame> {
  if ((await session.read.detectFormat(paths)) === 'parquet') return session.read.parquet(paths);
  const { columns } = await session.read.csv(paths, { header: true });
  const schema = columns.map((name) => `\`${name.replaceAll('`', '``')}\` ${csvTypeOf(name)}`).join(', ');
  return session.read.csv(paths, { header: true, schema });
}

export function hasColumn(frame: DataFrame, name: string): boolean {
  return frame.columns.some((column) => column.toLowerCase() === name.toLowerCase());
}

export async function readTrips(
  session: Session,
  service: Service,
  paths: readonly string[],
): Promise<DataFrame<Trip>> {
  return asTrips(await readTable(session, paths), service);
}

export function pickups(trips: DataFrame<Trip>): DataFrame<Pickup> {
  return trips.select('pickup_datetime', 'PULocationID', 'total_amount');
}

/** The fields of a message that hourly revenue needs. */
export function tripMessageSchema(service: Service): string {
  return `${PREFIXES[service]}pickup_datetime TIMESTAMP, PULocationID INT, total_amount DOUBLE`;
}

/** TLC's columns under the names and types that both services share. */
export function asTrips(rows: DataFrame, service: Service): DataFrame<Trip> {
  let trips = rows;
  const other = service === 'green' ? 'yellow' : 'green';
  if (hasColumn(trips, `${PREFIXES[other]}pickup_datetime`)) {
    throw new SluiceError('SCHEMA_CONFLICT', `--${service} matches files of ${other} trips. Give those to --${other}.`);
  }
  for (const name of LATER_COLUMNS)
    if (!hasColumn(trips, name)) trips = trips.withColumn(name, F.lit(null).cast('double'));
  const pickup = `${PREFIXES[service]}pickup_datetime`;
  return trips
    .withColumn('pickup_datetime', F.col(pickup).cast('timestamp'))
    .drop(pickup)
    .withColumnRenamed(`${PREFIXES[service]}dropoff_datetime`, 'dropoff_datetime')
    .withColumn('PULocationID', F.col('PULocationID').cast('int'))
    .withColumn('service_type', F.lit(service)) as DataFrame<Trip>;
}

export async function readZones(session: Session, path: string): Promise<DataFrame<Zone>> {
  const zones = (await readTable(session, [path])).select(
    F.col('LocationID').cast('int').alias('zone'),
    F.col('Borough').cast('string').alias('borough'),
    F.col('Zone').cast('string').alias('zone_name'),
  );
  const repeated = await zones
    .groupBy('zone')
    .count()
    .filter(F.col('count').gt(1).and(F.col('zone').isNotNull()))
    .collect();
  if (repeated.length === 0) return zones;
  const problem = `${path} lists the zone ${String(repeated[0].zone)} more than once, which would count its revenue twice.`;
  throw new SluiceError('MALFORMED_RECORD', `${problem} Keep one row for each zone.`, { place: { file: path } });
}

export async function checkSince(session: Session, since: string): Promise<void> {
  try {
    await session
      .createDataFrame([[since]], 'since STRING')
      .select(F.col('since').cast('timestamp'))
      .collect();
  } catch (cause) {
    throw new SluiceError(
      'INVALID_PARAMETER',
      `--since must be a date or time such as 2020-01-01, not ${JSON.stringify(since)}.`,
      { cause },
    );
  }
}

/** The trips of whichever colours are given, in these columns. */
export async function readGivenTrips(
  session: Session,
  paths: Partial<Record<Service, readonly string[]>>,
  columns: readonly string[],
): Promise<DataFrame> {
  const frames: DataFrame[] = [];
  for (const service of ['green', 'yellow'] as const)
    if (paths[service])
      frames.push(((await readTrips(session, service, paths[service])) as DataFrame).select(...columns));
  if (frames.length === 0) throw new SluiceError('INVALID_PARAMETER', 'Give --green, --yellow or both.');
  return frames.reduce((all, frame) => all.union(frame));
}
