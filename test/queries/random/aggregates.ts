// Random aggregate and window functions whose results do not depend on the order of rows.
import { dependent, expression, KINDS, ofKind } from './expressions.js';

export const direction = (random) => `${random.pick(['ASC', 'DESC'])} NULLS ${random.pick(['FIRST', 'LAST'])}`;

export function aggregate(random, kind, columns) {
  const argument = (wanted = random.pick(KINDS)) => expression(random, wanted, { columns }, 1);
  const distinct = () => random.maybe(30, 'DISTINCT aggregate', () => 'DISTINCT ');
  const filter = () => random.maybe(15, 'FILTER', () => ` FILTER (WHERE ${argument('truth')})`);
  const numeric = kind === 'number';
  return random.oneOf({
    'count(*)': numeric && (() => `count(*)${filter()}`),
    count: numeric && (() => `count(${distinct()}${argument()})${filter()}`),
    sum: numeric && (() => `sum(${distinct()}${argument(kind)})${filter()}`),
    // A third would make later sums depend on their order.
    avg: numeric && (() => `floor(avg(${distinct()}${argument(kind)})${filter()})`),
    'min and max': () => `${random.pick(['min', 'max'])}(${argument(kind)})${filter()}`,
  });
}

function bounds(random) {
  const start = random.pick(['UNBOUNDED PRECEDING', '2 PRECEDING', '1 PRECEDING', 'CURRENT ROW']);
  return `BETWEEN ${start} AND ${random.pick(['CURRENT ROW', '1 FOLLOWING', 'UNBOUNDED FOLLOWING'])}`;
}

/**
 * A function that tells tied rows apart is ordered by every column, so that only identical rows tie. Two of those in
 * one SELECT could still pair their values differently, so `positional` allows it for one.
 */
export function windowFunction(random, kind, columns, positional) {
  const key = (wanted = random.pick(columns).kind) => dependent(random, wanted, columns);
  const partition = random.maybe(
    70,
    'PARTITION BY',
    () => `PARTITION BY ${random.list(1, 2, () => key()).join(', ')} `,
  );
  const over = (keys, frame = '') =>
    `OVER (${partition}ORDER BY ${keys.map((sql) => `${sql} ${direction(random)}`).join(', ')}${frame})`;
  const everything = () => random.shuffled(columns).map(({ sql }) => sql);
  const value = () => expression(random, kind, { columns }, 1);
  const numeric = kind === 'number';
  const total = () => `${random.pick(numeric ? ['sum', 'count', 'min', 'max'] : ['min', 'max'])}(${value()})`;
  const measurable = ofKind(columns, 'number').length > 0;
  return random.oneOf({
    'whole partition': () => `${total()} OVER (${partition})`,
    'running total': () => `${total()} ${over([key()])}`,
    'RANGE frame': measurable && (() => `${total()} ${over([key('number')], ` RANGE ${bounds(random)}`)}`),
    rank: numeric && (() => `${random.pick(['rank', 'dense_rank'])}() ${over([key()])}`),
    'ROWS frame': positional && (() => `${total()} ${over(everything(), ` ROWS ${bounds(random)}`)}`),
    row_number: positional && numeric && (() => `${random.pick(['row_number()', 'ntile(3)'])} ${over(everything())}`),
    'lag and lead':
      positional &&
      (() => `${random.pick(['lag', 'lead'])}(${value()}, ${random.between(1, 2)}) ${over(everything())}`),
  });
}
