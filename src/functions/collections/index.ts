export { array_size, cardinality, element_at, get, size, try_element_at } from './access.js';
export {
  array,
  array_append,
  array_compact,
  array_insert,
  array_join,
  array_prepend,
  array_remove,
  array_repeat,
  arrays_zip,
  flatten,
  slice,
} from './arrays.js';
export { explode, explode_outer, inline, inline_outer, posexplode, posexplode_outer, stack } from './generators.js';
export {
  aggregate,
  exists,
  filter,
  forall,
  map_filter,
  map_zip_with,
  reduce,
  transform,
  transform_keys,
  transform_values,
  zip_with,
} from './higher-order.js';
export {
  map,
  map_concat,
  map_contains_key,
  map_entries,
  map_from_arrays,
  map_from_entries,
  map_keys,
  map_values,
  str_to_map,
} from './maps.js';
export { array_contains, array_max, array_min, array_position, array_sort, sort_array } from './search.js';
export { sequence } from './sequence.js';
export { array_distinct, array_except, array_intersect, array_union, arrays_overlap } from './sets.js';
