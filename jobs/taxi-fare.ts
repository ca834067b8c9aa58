import { defineJob } from 'sluice';
import { readGivenTrips } from './taxi/inputs.js';

const COLUMNS = ['pickup_datetime', 'dropoff_datetime', 'trip_distance', 'fare_amount'];
/** TLC's files also hold refunds, meters that were left running, and trips of thousands of miles. */
const PLAUSIBLE = 'fare BETWEEN 2.5 AND 250 AND miles BETWEEN 0.1 AND 100 AND minutes BETWEEN 1 AND 180';

export default defineJob({
  description:
    "Fits a model that predicts a trip's fare from its distance, its duration and its hour, and tests it on other trips.",
  example: "--green 'data/green/*' --model fare.json",
  params: {
    green: { type: 'list', description: 'green taxi trips: files, folders or globs' },
    yellow: { type: 'list', description: 'yellow taxi trips: files, folders or globs' },
    model: {
      type: 'string',
      description: 'a file to save the model in; it scores frames with miles, minutes and hour',
    },
  },

  async run({ session, params }) {
    const { LinearRegression, randomSplit, regressionMetrics } = await import('sluice/ml');
    const trips = (await readGivenTrips(session, params, COLUMNS))
      .selectExpr(
        'pickup_datetime',
        'fare_amount AS fare',
        'trip_distance AS miles',
        '(unix_seconds(timestamp(dropoff_datetime)) - unix_seconds(pickup_datetime)) / 60 AS minutes',
        'hour(pickup_datetime) AS hour',
      )
      .filter(PLAUSIBLE);
    const [training, testing] = randomSplit(trips, [0.8, 0.2]);
    const model = await new LinearRegression({
      label: 'fare',
      features: ['miles', 'minutes'],
      categorical: ['hour'],
    }).fit(training);
    const metrics = await regressionMetrics(model.transform(testing), { label: 'fare', handleInvalid: 'skip' });
    if (params.model !== undefined) await model.save(params.model);

    const [base, mile, minute] = [model.intercept, ...model.coefficients.map(({ value }) => value)].map(
      (value) => `$${value.toFixed(2)}`,
    );
    const [fitted, tested] = [model.summary.rows, metrics.rows].map((count) => count.toLocaleString('en-US'));
    console.log(
      `From ${fitted} plausible trips, a fare at the busiest hour is ${base}, plus ${mile} a mile and ${minute} a minute.`,
    );
    console.log(
      `On ${tested} others it is off by $${metrics.mae.toFixed(2)} on average, with an R² of ${metrics.r2.toFixed(3)}.`,
    );
    return metrics;
  },
});
