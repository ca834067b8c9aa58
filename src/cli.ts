// The entry point of the command line.
import { textFormats } from '../connectors/text-formats.js';
import replay from '../jobs/replay.js';
import download from '../jobs/taxi-download.js';
import fare from '../jobs/taxi-fare.js';
import generate from '../jobs/taxi-generate.js';
import incremental from '../jobs/taxi-incremental.js';
import live from '../jobs/taxi-live.js';
import revenue from '../jobs/taxi-revenue.js';
import zoneRank from '../jobs/taxi-zone-rank.js';
import type { BuiltInJobs } from './cli/load-job.js';
import { main } from './cli/main.js';

const runnable: BuiltInJobs = new Map(
  Object.entries({
    'taxi-revenue': revenue,
    'taxi-incremental': incremental,
    'taxi-live': live,
    'taxi-fare': fare,
    'taxi-zone-rank': zoneRank,
  }),
);

await main(process.argv.slice(2), { runnable, generate, download, replay }, textFormats);
