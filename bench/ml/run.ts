// `npm run bench:ml`: fits beside Spark MLlib's, and graphs under a memory budget. docs/toolbox.md gives the method.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { Session } from 'sluice';
import { python } from '../../scripts/python.js';
import { cached, copy, FOLDER } from '../data.js';
import { connect, sqlText } from '../duckdb.js';
import { compile, median } from '../measure.js';
import { timed } from '../race.js';
import { report } from '../report.js';
import type { ToolboxCost, ToolboxTrial } from './job.js';

const { values, positionals } = parseArgs({
  options: {
    edges: { type: 'string', default: '10000000' },
    memory: { type: 'string', default: '1g' },
    runs: { type: 'string', default: '4' },
  },
  allowPositionals: true,
});

const TRIPS = 2_000_000;
/** MLlib's logistic regression stops further from the optimum at its default tolerance. */
const AGREEMENT = 1e-3;

const FITS: Readonly<Record<string, Pick<ToolboxTrial, 'kind' | 'options'>>> = {
  linear: { kind: 'LinearRegression', options: { label: 'fare', features: ['miles', 'minutes'] } },
  categorical: {
    kind: 'LinearRegression',
    options: { label: 'fare', features: ['miles', 'minutes'], categorical: ['hour', 'src'] },
  },
  logistic: { kind: 'LogisticRegression', options: { label: 'tipped', features: ['miles', 'minutes', 'charged'] } },
  kMeans: { kind: 'KMeans', options: { features: ['miles', 'minutes', 'fare'], k: 8, maxIter: 20, tol: 0 } },
};

const data = process.env.SLUICE_DATA;
const mebibytes = (bytes: number): string => `${Math.round(bytes / 2 ** 20)} MiB`;
const lastLine = async (command: readonly string[]): Promise<unknown> =>
  JSON.parse((await timed(command)).stdout.trim().split('\n').at(-1) ?? '');
const inSluice = (trial: ToolboxTrial): Promise<ToolboxCost> =>
  lastLine([process.execPath, join(FOLDER, 'job.js'), JSON.stringify(trial)]) as Promise<ToolboxCost>;

function trips(): Promise<string> {
  return cached(`fitted-trips-${data ? 'real' : 'generated'}`, async (path) => {
    const session = Session.builder().create();
    const green = data
      ? session.read.parquet(join(data, 'taxi/spark-input/green/*/*'))
      : session.read
          .format('synthetic-taxi')
          .options({ service: 'green', rows: 1.2 * TRIPS })
          .load();
    (await green).createTempView('green');
    await session.sql(readFileSync('test/ml/trips.sql', 'utf8')).limit(TRIPS).repartition(4).write.parquet(path);
    await session.stop();
  });
}

async function raceFit(name: string): Promise<void> {
  const trial = { ...FITS[name], input: await trips(), runs: Number(values.runs) };
  process.env.PYSPARK_SUBMIT_ARGS = '--driver-memory 8g pyspark-shell';
  const mllib = (await lastLine([
    python('test/ml/requirements.txt', '.cache/mllib'),
    'bench/ml/fit.py',
    JSON.stringify(trial),
  ])) as ToolboxCost & { start: number[][] | null };
  const options = { ...trial.options, ...(mllib.start && { initialCenters: mllib.start }) } as ToolboxTrial['options'];
  const ours = await inSluice({ ...trial, options });
  if (
    !mllib.figures.every(
      (figure, index) => Math.abs(ours.figures[index] - figure) < AGREEMENT * Math.max(1, Math.abs(figure)),
    )
  )
    throw new Error(`${name}: Sluice has ${ours.figures.join()}, and MLlib ${mllib.figures.join()}.`);
  console.log(`\n${name}: a peak of ${mebibytes(ours.peakBytes)}`);
  const times = {
    first: ({ seconds }: ToolboxCost) => seconds[0],
    warm: ({ seconds }: ToolboxCost) => median(seconds.slice(1)),
  };
  for (const [which, time] of Object.entries(times))
    report(
      `${which} fit / MLlib's`,
      `${time(ours).toFixed(2)} s / ${time(mllib).toFixed(2)} s`,
      time(ours) / time(mllib),
      'at most',
      0.5,
    );
}

/** Ten edges a vertex, within islands of 250,000 vertices, and mostly to a few of them. The ids are not dense. */
function edges(count: number): Promise<string> {
  const [vertices, island] = [count / 10, 250_000];
  const unit = (salt: number): string => `(hash(i * 4 + ${salt}) % 1000000007 / 1000000007)`;
  const sql = `SELECT src * 7919 AS src, least(src // ${island} * ${island} + floor(${unit(1)} ** 3 * ${island})::BIGINT, ${vertices - 1}) * 7919 AS dst, 1 + ${unit(2)} * 9 AS weight
    FROM (SELECT i, floor(${unit(0)} * ${vertices})::BIGINT AS src FROM range(${count}) t(i))`;
  return cached(`edges-${count}.parquet`, (path) => copy(sql, path));
}

/** Each counts what is wrong: how far one more step moves the ranks, or the edges and labels that break the rule. */
const CHECKS = {
  pageRank: `WITH shares AS (SELECT src, dst, weight / sum(weight) OVER (PARTITION BY src) AS share FROM edges),
    walked AS (SELECT dst AS id, sum(share * pagerank) AS received FROM shares JOIN found ON src = id GROUP BY 1),
    rest AS (SELECT (1 - 0.85 * sum(received)) / (SELECT count(*) FROM found) AS forAll FROM walked)
    SELECT floor(1e6 * sum(abs(pagerank - forAll - 0.85 * coalesce(received, 0)))) FROM found LEFT JOIN walked USING (id), rest`,
  components: `SELECT count(*) FILTER (a.component <> b.component OR a.component <> src // 7919 // 250000 * 250000 * 7919)
    FROM edges JOIN found a ON src = a.id JOIN found b ON dst = b.id`,
};

async function measureGraph(kind: keyof typeof CHECKS): Promise<void> {
  const [input, output] = [await edges(Number(values.edges)), join(FOLDER, 'graph-result')];
  const { seconds, peakBytes, residentBytes } = await inSluice({ kind, input, output, runs: 1, memory: values.memory });
  const duckdb = await connect(2);
  await duckdb.run(
    `CREATE VIEW edges AS FROM ${sqlText(input)}; CREATE VIEW found AS FROM ${sqlText(`${output}/*.parquet`)}`,
  );
  if (String((await duckdb.runAndReadAll(CHECKS[kind])).getRows()[0]) !== '0')
    throw new Error(`DuckDB finds the ${kind} wrong.`);
  const fifths = [0, 1, 2, 3, 4].map((fifth) =>
    Math.max(...residentBytes.filter((_, index) => Math.floor((5 * index) / residentBytes.length) === fifth)),
  );
  console.log(
    `\n${kind}: ${seconds[0].toFixed(1)} s in ${residentBytes.length} queries; the most after a query in each fifth: ${fifths.map(mebibytes).join(', ')}`,
  );
  report('peak memory / 1 GiB', mebibytes(peakBytes), peakBytes / 2 ** 30, 'at most', 1);
}

compile(['bench/ml/job.ts'], FOLDER);
for (const name of positionals.length > 0 ? positionals : Object.keys({ ...FITS, ...CHECKS }))
  await (name in FITS ? raceFit(name) : measureGraph(name as keyof typeof CHECKS));
