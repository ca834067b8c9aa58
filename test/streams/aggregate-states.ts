// A query with every kind of aggregate state. A recorded checkpoint belongs to it, so it must stay as it is.
import { functions as F } from 'sluice';

export const SCHEMA = 'id INT, key STRING, x BIGINT, text STRING';
export const ROWS = Array.from({ length: 90 }, (_, id) => [
  id,
  'abc'[id % 3],
  id % 7 === 0 ? null : BigInt((id * id) % 23),
  id % 5 === 0 ? null : `é${(id * 31) % 17}`,
]);
const CALLS = [
  'try_sum(x)',
  'count_if(x > 9)',
  'min(x)',
  'max(array(x, id))',
  'first(key)',
  'last(key, true)',
  'max_by(text, id)',
  'bool_or(x = 3)',
  'bit_xor(x)',
  'round(stddev(x), 6)',
  'round(kurtosis(x), 6)',
  'round(corr(x, id), 6)',
  'sort_array(collect_list(text))',
  'sort_array(collect_set(text))',
  'median(x)',
  'percentile_approx(x, array(0.1, 0.9))',
  'mode(text)',
  'approx_count_distinct(id)',
];

export const summary = (rows) => rows.groupBy('key').agg(...CALLS.map((call) => F.expr(call)));
