// What happens to an RDD's items between two exchanges. It is a list of steps, each from chunks to chunks, which one
// `mapPartitions` runs. Workers load this file.
import { inspect } from 'node:util';
import { invalidArgument } from '../arguments.js';
import { callbackFailed, quoted, SluiceError } from '../errors.js';
import { loadModule } from '../load-module.js';
import { decode, encode, encodeKey } from './codec.js';
import { sortText } from './sort-key.js';

type Chunks = AsyncIterable<unknown[]>;
export type Call = (...args: unknown[]) => unknown;

/** The columns that items have in a frame. */
interface Stored {
  readonly key: string;
  readonly value: string;
  readonly other: string;
  readonly values: readonly string[];
}

export interface Step {
  readonly kind: keyof typeof STEPS;
  /** The user's function, or where a worker finds it. */
  readonly call?: Call | { readonly module: string; readonly name: string };
}

const CHUNK_ITEMS = 2048;
/** `reduceByKey` holds this many keys in a partition, and then sends them on and starts again. */
const MAX_HELD_KEYS = 1 << 16;

const show = (value: unknown): string =>
  inspect(value, { depth: 2, breakLength: Infinity, maxStringLength: 200, maxArrayLength: 10 });

function guarded(method: string, call: Call): (first: unknown, second?: unknown) => unknown {
  return (...args) => {
    let result: unknown;
    try {
      result = call(...args);
    } catch (cause) {
      throw callbackFailed(`The function of ${method}, given ${args.map(show).join(' and ')},`, cause);
    }
    if (!(result instanceof Promise)) return result;
    result.catch(() => undefined);
    throw new SluiceError(
      'INVALID_ARGUMENT',
      `The function of ${method} gave a promise. Use mapPartitions for async work.`,
    );
  };
}

function pairOf(item: unknown): readonly [key: unknown, value: unknown] {
  if (Array.isArray(item) && item.length === 2) return item as [unknown, unknown];
  throw invalidArgument('An item of an RDD that is used by key', 'a pair of a key and a value', item);
}

function itemsOf(method: string, result: unknown): Iterable<unknown> {
  // A string is iterable too, but is never meant.
  if (
    typeof result === 'object' &&
    result !== null &&
    (Symbol.iterator in result || (method === 'mapPartitions' && Symbol.asyncIterator in result))
  )
    return result as Iterable<unknown>;
  throw invalidArgument(`The result of the function of ${method}`, 'an array or another iterable', result);
}

async function* each(chunks: Chunks, change: (item: never) => unknown): Chunks {
  for await (const chunk of chunks) yield chunk.map((item) => change(item as never));
}

async function* flatMap(chunks: Chunks, call: Call): Chunks {
  const [expand, made] = [guarded('flatMap', call), new Array<unknown>()];
  for await (const chunk of chunks) {
    for (const item of chunk)
      for (const result of itemsOf('flatMap', expand(item)))
        if (made.push(result) === CHUNK_ITEMS) yield made.splice(0);
    yield made.splice(0);
  }
}

async function* mapPartitions(chunks: Chunks, call: Call): Chunks {
  async function* items(): AsyncGenerator {
    for await (const chunk of chunks) for (const item of chunk) yield item;
  }
  const made: unknown[] = [];
  for await (const result of itemsOf('mapPartitions', await call(items())) as unknown as AsyncIterable<unknown>)
    if (made.push(result) === CHUNK_ITEMS) yield made.splice(0);
  yield made;
}

async function* combineByKey(chunks: Chunks, call: Call): Chunks {
  const [merge, held] = [guarded('reduceByKey', call), new Map<string, { value: unknown }>()];
  const drained = (): unknown[] => {
    const rows = Array.from(held, ([key, { value }]) => [key, encode(value)]);
    return (held.clear(), rows);
  };
  for await (const chunk of chunks) {
    for (const item of chunk) {
      const [key, value] = pairOf(item);
      const text = encodeKey(key);
      const known = held.get(text);
      if (known) known.value = merge(known.value, value);
      else held.set(text, { value });
    }
    if (held.size >= MAX_HELD_KEYS) yield drained();
  }
  yield drained();
}

export function reduced(method: string, call: Call, items: readonly unknown[]): unknown {
  const merge = guarded(method, call);
  return items.reduce((result, item) => merge(result, item));
}

const STEPS = {
  // From the rows of a frame.
  lines: (chunks: Chunks) => each(chunks, ({ value }: Stored) => value),
  items: (chunks: Chunks) => each(chunks, ({ value }: Stored) => decode(value)),
  groups: (chunks: Chunks) => each(chunks, ({ key, values }: Stored) => [decode(key), values.map(decode)]),
  reducedGroups: (chunks: Chunks, call: Call) =>
    each(chunks, ({ key, values }: Stored) => [decode(key), reduced('reduceByKey', call, values.map(decode))]),
  matches: (chunks: Chunks) =>
    each(chunks, ({ key, value, other }: Stored) => [decode(key), [decode(value), decode(other)]]),

  // From items to items.
  map: (chunks: Chunks, call: Call) => each(chunks, guarded('map', call)),
  mapValues(chunks: Chunks, call: Call) {
    const change = guarded('mapValues', call);
    return each(chunks, (item) => [pairOf(item)[0], change(pairOf(item)[1])]);
  },
  async *filter(chunks: Chunks, call: Call): Chunks {
    const test = guarded('filter', call);
    for await (const chunk of chunks) yield chunk.filter((item) => test(item));
  },
  flatMap,
  mapPartitions,
  async *count(chunks: Chunks): Chunks {
    let count = 0;
    for await (const { length } of chunks) count += length;
    yield [count];
  },
  async *reduce(chunks: Chunks, call: Call): Chunks {
    let result: unknown[] = [];
    for await (const chunk of chunks) if (chunk.length > 0) result = [reduced('reduce', call, result.concat(chunk))];
    yield result;
  },

  // To the rows of a frame.
  toItems: (chunks: Chunks) => each(chunks, (item) => [encode(item)]),
  toPairs: (chunks: Chunks) => each(chunks, (item) => [encodeKey(pairOf(item)[0]), encode(pairOf(item)[1])]),
  toOwnKeys: (chunks: Chunks) => each(chunks, (item) => [encodeKey(item), encode(item)]),
  toSortKeys(chunks: Chunks, call: Call) {
    const keyOf = guarded('sortBy', call);
    return each(chunks, (item) => [sortText(keyOf(item)), encode(item)]);
  },
  combineByKey,
  toRows: (chunks: Chunks) => each(chunks, (item) => (Array.isArray(item) || isRecord(item) ? item : [item])),
} satisfies Record<string, (chunks: Chunks, call: Call) => Chunks>;

function isRecord(item: unknown): boolean {
  return typeof item === 'object' && item !== null && ![Date, Uint8Array, Map].some((kind) => item instanceof kind);
}

const modules = new Map<string, ReturnType<typeof loadModule>>();

async function loaded(call: Step['call']): Promise<Call> {
  if (typeof call !== 'object') return call as Call;
  const { module, name } = call;
  if (!modules.has(module)) modules.set(module, loadModule(module));
  const found = (await modules.get(module))?.[name];
  if (typeof found === 'function') return found as Call;
  throw new SluiceError(
    'INVALID_ARGUMENT',
    `${module} exports no function ${quoted(name)}. Export it under that name, or set the option name.`,
  );
}

export async function runSteps(
  rows: AsyncIterable<unknown[]>,
  steps: readonly Step[],
): Promise<AsyncIterable<object[]>> {
  let chunks = rows;
  for (const { kind, call } of steps) chunks = STEPS[kind](chunks, await loaded(call));
  return chunks as AsyncIterable<object[]>;
}
