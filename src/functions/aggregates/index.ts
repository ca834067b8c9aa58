export * from './bits.js';
export { array_agg, collect_list, collect_set, listagg, string_agg } from './collect.js';
export { approx_count_distinct, count, count_if } from './counts.js';
export { any_value, first, first_value, last, last_value } from './ends.js';
export * from './extremes.js';
export { mode } from './mode.js';
export * from './moments.js';
export * from './percentiles.js';
export { avg, mean, sum, try_avg, try_sum } from './sums.js';
