import { setReducer } from '../../compute/accumulators/distinct.js';
import { identity, onData } from '../../compute/codegen/kernels.js';
import type { Datum } from '../../compute/datum.js';
import { castsImplicitly } from '../../types/coercion.js';
import { array, BINARY, type DataType, STRING } from '../../types/data-type.js';
import { aggregate, type Argument, type CallSite } from '../definition.js';
import { listState } from './states.js';

/**
 * An array of the values that are not null. Only over a window is their order certain.
 * @example SELECT sort_array(collect_list(x)) FROM VALUES (2), (1), (2), (NULL) AS t(x)
 */
export const collect_list = aggregate({
  takes: ['value: any'],
  gives: 'list',
  nulls: 'never',
  resolve: ([{ type }]) => ({ result: array(type) }),
  display: ([value]) => `collect_list(${value})`,
  states: ({ args }) => [listState(args[0].type)],
  finish: () => identity,
});

/** The same as `collect_list`. */
export const array_agg = collect_list;

/**
 * An array of the distinct values that are not null, in any order.
 * @example SELECT sort_array(collect_set(x)) FROM VALUES (2), (1), (2), (NULL) AS t(x)
 */
export const collect_set = aggregate({
  takes: ['value: orderable'],
  gives: 'list',
  nulls: 'never',
  resolve: ([{ type }]) => ({ result: array(type) }),
  states: ({ args, result }) => [{ type: result, reducer: () => setReducer(args[0].type) }],
  finish: () => identity,
});

/** Bytes are joined as bytes, and all else as text. */
export function joinedType([value, delimiter]: readonly Argument[]): DataType | undefined {
  const type = value.type.kind === 'binary' ? BINARY : STRING;
  return castsImplicitly(value.type, type) && castsImplicitly(delimiter.type, type) ? type : undefined;
}

export function joiner({ args, result }: CallSite): (parts: readonly Datum[]) => Datum {
  const delimiter = args[1].value;
  if (result.kind === 'string')
    return (parts) => (parts.length === 0 ? null : (parts as string[]).join((delimiter as string | null) ?? ''));
  const between = delimiter instanceof Uint8Array ? [delimiter] : [];
  return (parts) =>
    parts.length === 0
      ? null
      : Buffer.concat((parts as Uint8Array[]).flatMap((part, index) => (index === 0 ? [part] : [...between, part])));
}

/**
 * The values that are not null, joined into one text. In SQL, `WITHIN GROUP (ORDER BY ...)` gives them an order.
 * @example SELECT listagg(x, ', ') WITHIN GROUP (ORDER BY x) AS list FROM VALUES ('b'), ('a'), (NULL) AS t(x)
 */
export const listagg = aggregate({
  takes: ['value: any', 'delimiter: any constant = null'],
  gives: 'any',
  resolve: (args) => {
    const type = joinedType(args);
    return type && { parameters: [type, type], result: type };
  },
  states: ({ result }) => [listState(result)],
  finish: (call) => onData(joiner(call)),
});

/** The same as `listagg`. */
export const string_agg = listagg;
