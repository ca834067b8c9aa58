import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { defineJob, SluiceError } from 'sluice';
import { download } from './taxi/download.js';

export default defineJob({
  description: "Download TLC's trip records and zone table. Files that are already there are kept.",
  params: {
    out: { type: 'string', required: true, description: 'the folder for green, yellow and taxi_zone_lookup.csv' },
    from: { type: 'string', required: true, description: 'the first month, such as 2020-01' },
    to: { type: 'string', description: 'the last month, if there is more than one' },
    service: { type: 'string', description: 'only green or only yellow trips' },
    retries: { type: 'number', default: 4, description: 'how often to try a file again' },
    baseUrl: {
      type: 'string',
      default: 'https://d37ci6vzurychx.cloudfront.net',
      description: "TLC's server, or a mirror",
    },
  },

  async run({ params, signal }) {
    const services = ['green', 'yellow'].filter((service) => service === (params.service ?? service));
    if (services.length === 0) throw new SluiceError('INVALID_PARAMETER', '--service must be green or yellow.');
    if (!/^https?:\/\/./.test(params.baseUrl))
      throw new SluiceError('INVALID_PARAMETER', '--base-url must start with http:// or https://.');
    const trips = monthsBetween(params.from, params.to ?? params.from).flatMap((month) =>
      services.map((service) => ({
        name: `${service}_tripdata_${month}.parquet`,
        remote: 'trip-data',
        local: service,
      })),
    );
    for (const { name, remote, local } of [{ name: 'taxi_zone_lookup.csv', remote: 'misc', local: '' }, ...trips]) {
      const path = join(params.out, local, name);
      if (!existsSync(path))
        await download(`${params.baseUrl.replace(/\/+$/, '')}/${remote}/${name}`, path, params.retries, signal);
      console.log(path);
    }
  },
});

function monthsBetween(from: string, to: string): string[] {
  const [first, last] = [from, to].map((month) => {
    if (/^20\d\d-(0[1-9]|1[0-2])$/.test(month)) return 12 * Number(month.slice(0, 4)) + Number(month.slice(5)) - 1;
    throw new SluiceError('INVALID_PARAMETER', `A month is written as 2020-01, not as ${JSON.stringify(month)}.`);
  });
  if (last < first) throw new SluiceError('INVALID_PARAMETER', '--to is before --from.');
  return Array.from({ length: last - first + 1 }, (_, index) => {
    return `${Math.floor((first + index) / 12)}-${String(((first + index) % 12) + 1).padStart(2, '0')}`;
  });
}
