import { defineJob, functions as F, SluiceError } from 'sluice';
import { readGivenTrips, readZones } from './taxi/inputs.js';

export default defineJob({
  description: 'Ranks zones by PageRank over the trips between them: where a rider who kept taking taxis would be.',
  example: "--green 'data/green/*' --zones data/taxi_zone_lookup.csv",
  params: {
    green: { type: 'list', description: 'green taxi trips: files, folders or globs' },
    yellow: { type: 'list', description: 'yellow taxi trips: files, folders or globs' },
    zones: { type: 'string', required: true, description: "TLC's zone lookup table" },
    top: { type: 'number', default: 10, description: 'how many zones to show' },
    out: { type: 'string', description: 'a folder for the ranks of all zones, as Parquet, which is replaced' },
  },

  async run({ session, params }) {
    if (!Number.isInteger(params.top) || params.top < 0)
      throw new SluiceError('INVALID_PARAMETER', '--top must be a whole number.');
    const { Graph } = await import('sluice/graph');
    const trips = await readGivenTrips(session, params, ['PULocationID', 'DOLocationID']);
    const routes = trips
      .selectExpr('PULocationID AS src', 'int(DOLocationID) AS dst')
      .filter('src <> dst')
      .groupBy('src', 'dst')
      .agg(F.count('*').alias('trips'))
      .cache();
    const ranks = (await Graph.fromEdges(routes).pageRank({ weight: 'trips' }))
      .toDF('zone', 'pagerank')
      .join(await readZones(session, params.zones), 'zone', 'left')
      .select('zone', 'borough', 'zone_name', 'pagerank')
      .orderBy(F.desc('pagerank'), 'zone');
    if (params.out !== undefined) await ranks.write.mode('overwrite').parquet(params.out);
    await ranks.withColumn('pagerank', F.round('pagerank', 4)).limit(params.top).show(params.top, 30);
  },
});
