// Revenue by month, hour and zone, as one page that can be mailed: it loads nothing and runs nothing.
import { type Column, type DataFrame, functions as F } from 'sluice';
import { type Bar, columnChart, escaped, rowChart } from './charts.js';

const CHARTED_ZONES = 15;

const STYLE = `
:root { color-scheme: light dark; --faint: #66727f; --rule: #8884; }
body { max-width: 1000px; margin: 40px auto; padding: 0 20px; font: 15px/1.5 Inter, system-ui, sans-serif; font-variant-numeric: tabular-nums; }
h1 { margin: 0; font-size: 26px; } h2 { margin: 36px 0 10px; font-size: 18px; }
p, dt, summary, th { color: var(--faint); } summary { cursor: pointer; font-size: 13px; }
dl { display: flex; flex-wrap: wrap; gap: 12px 48px; } dd { margin: 0; font-size: 24px; font-weight: 600; }
svg { width: 100%; overflow: visible; } text { fill: var(--faint); font-size: 12px; } path { stroke: var(--rule); }
.part-0 { color: #2f9e63; fill: currentColor; } .part-1 { color: #e8ae1b; fill: currentColor; }
table { width: 100%; border-collapse: collapse; font-size: 13px; }
th, td { padding: 3px 8px; border-bottom: 1px solid var(--rule); font-weight: 400; text-align: right; }
tr > :first-child { text-align: left; }
@media (prefers-color-scheme: dark) { :root { --faint: #9aa7b5; } }`;

interface Line {
  readonly label: string;
  readonly green: number;
  readonly yellow: number;
  readonly trips: number;
}

const money = (amount: number): string => amount.toLocaleString('en-US', { style: 'currency', currency: 'USD' });
const count = (trips: number): string => trips.toLocaleString('en-US');

async function linesBy(total: DataFrame, ...keys: readonly Column[]): Promise<(Line & { keys: (string | null)[] })[]> {
  const sum = (column: string): Column => F.coalesce(F.sum(column), F.lit(0));
  const rows = await total
    .groupBy(...keys.map((key, index) => key.alias(`key${index}`)))
    .agg(
      sum('green_amount').alias('green'),
      sum('yellow_amount').alias('yellow'),
      sum('green_number_records').plus(sum('yellow_number_records')).alias('trips'),
    )
    .collect();
  return rows.map((row: Record<string, unknown>) => {
    const found = keys.map((_, index) => (row[`key${index}`] as string | number | null)?.toString() ?? null);
    return {
      keys: found,
      label: found[0] ?? '',
      green: Number(row.green),
      yellow: Number(row.yellow),
      trips: Number(row.trips),
    };
  });
}

function added(label: string, lines: readonly Line[]): Line {
  const sum = (part: 'green' | 'yellow' | 'trips'): number => lines.reduce((total, line) => total + line[part], 0);
  return { label, green: sum('green'), yellow: sum('yellow'), trips: sum('trips') };
}

const revenueOf = ({ green, yellow }: Line): number => green + yellow;

function barOf(line: Line): Bar {
  const { label, green, yellow, trips } = line;
  return { label, parts: [green, yellow], title: `${label}: ${money(revenueOf(line))} from ${count(trips)} trips` };
}

function section(key: string, lines: readonly Line[], chart: typeof rowChart, charted: number = Infinity): string {
  const title = `Revenue by ${key}`;
  const row = (tag: string, cells: readonly string[]): string =>
    `<tr>${cells.map((cell) => `<${tag}>${escaped(cell)}</${tag}>`).join('')}</tr>`;
  const rows = lines.map((line) =>
    row('td', [line.label, money(line.green), money(line.yellow), money(revenueOf(line)), count(line.trips)]),
  );
  return `<section id="by-${key}">
<h2>${title}</h2>
${chart(title, lines.slice(0, charted).map(barOf))}
<details><summary>All ${lines.length} as a table</summary><table>
${[row('th', [key, 'green', 'yellow', 'revenue', 'trips']), ...rows].join('\n')}
</table></details>
</section>`;
}

/** `total` is the frame of `totalRevenue`. */
export async function htmlReport(total: DataFrame, since: string, timeZone: string): Promise<string> {
  // Formatting each of its hours once is quicker than formatting each of its rows.
  const amounts = ['green_amount', 'yellow_amount', 'green_number_records', 'yellow_number_records'];
  const hourly = total.groupBy('hour').agg(...amounts.map((name) => F.sum(name).alias(name)));
  const times = await linesBy(hourly, F.date_format('hour', 'yyyy-MM'), F.date_format('hour', 'HH'));
  const within = (index: number, label: string): Line =>
    added(
      label,
      times.filter(({ keys }) => keys[index] === label),
    );
  const months = [...new Set(times.map(({ label }) => label))].sort().map((month) => within(0, month));
  const hours = Array.from({ length: 24 }, (_, hour) => within(1, String(hour).padStart(2, '0')));
  const zones = (await linesBy(total, F.col('zone_name'), F.col('zone')))
    .map(({ keys: [name, id], ...line }) => ({ ...line, label: `${name ?? 'Unnamed'} (${id ?? 'no zone'})` }))
    .sort((a, b) => revenueOf(b) - revenueOf(a) || a.label.localeCompare(b.label));
  const all = added('all', months);
  const figure = (name: string, value: string): string => `<div><dt>${name}</dt><dd>${value}</dd></div>`;
  const sections =
    times.length === 0
      ? ['<p>There are no trips.</p>']
      : [
          section('month', months, columnChart),
          section('hour', hours, columnChart),
          section('zone', zones, rowChart, CHARTED_ZONES),
        ];
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Taxi revenue</title>
<style>${STYLE}
</style>
<h1>Taxi revenue</h1>
<p>The total amounts of trips picked up since ${escaped(since)}, with times in ${escaped(timeZone)}. Months with no trip are left out.</p>
<dl>
${figure('Revenue', money(revenueOf(all)))}
${figure('Trips', count(all.trips))}
${figure('<span class="part-0">■</span> Green', money(all.green))}
${figure('<span class="part-1">■</span> Yellow', money(all.yellow))}
</dl>
${sections.join('\n')}
</html>
`;
}
