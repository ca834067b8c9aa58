// An RDD is a frame and the steps that make items of its rows. A transformation that needs no exchange adds a step. One
// that does writes the items to a frame as text, lets the engine group, join or sort that, and starts a new list.
import { existsSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { type DataFrame, functions as F, type RowOfSchema, type SchemaLike, SluiceError } from 'sluice';
import { checkCount, checkOptions, checkText, invalidArgument } from '../arguments.js';
import { decode } from './codec.js';
import type { SortKey } from './sort-key.js';
import { type Call, reduced, runSteps, type Step } from './steps.js';

const [ITEMS, PAIRS] = ['value STRING NOT NULL', 'key STRING NOT NULL, value STRING NOT NULL'];

/** As for a UDF: with a file that exports the function under its name, it can run on the workers. */
export interface FunctionOptions {
  readonly module?: string | URL;
  /** The default is the function's own. */
  readonly name?: string;
}

export type Pair<Key, Value> = readonly [Key, Value];

/** A function gives a tuple, and not an array of a union, if that may be what is wanted. */
// eslint-disable-next-line @typescript-eslint/no-generated-empty-object-type -- the union is any value
export type Tupled<Item> = Item & (unknown[] | [] | NonNullable<unknown> | null | undefined);

function callOf(method: string, call: unknown, options: FunctionOptions): Step['call'] {
  if (typeof call !== 'function') throw invalidArgument(`The argument of ${method}`, 'a function', call);
  const { module, name = call.name } = checkOptions(method, options, ['module', 'name']);
  if (module === undefined) return call as Call;
  const path = String(module).startsWith('file:') ? fileURLToPath(module) : String(module);
  if (!existsSync(path))
    throw new SluiceError(
      'PATH_NOT_FOUND',
      `${path} does not exist. Give the module as new URL('./file.js', import.meta.url).`,
      { place: { file: path } },
    );
  if ([process.argv.at(1) ?? ''].some((script) => existsSync(script) && realpathSync(script) === realpathSync(path)))
    throw new SluiceError(
      'INVALID_ARGUMENT',
      `${path} is the running script, which each worker would run again. Move the function to a file of its own.`,
    );
  return { module: realpathSync(path), name: checkText('With a module, the name of the function', name) };
}

/** A lazy, partitioned collection of plain JavaScript values. Nothing runs until an action is called. */
export class RDD<Item> {
  readonly #frame: DataFrame;
  readonly #steps: readonly Step[];

  /** @internal */
  constructor(frame: DataFrame, ...steps: readonly Step[]) {
    this.#frame = frame;
    this.#steps = steps;
  }

  map<Result>(change: (item: Item) => Tupled<Result>, options: FunctionOptions = {}): RDD<Result> {
    return this.#then('map', change, options);
  }

  flatMap<Result>(expand: (item: Item) => Iterable<Tupled<Result>>, options: FunctionOptions = {}): RDD<Result> {
    return this.#then('flatMap', expand, options);
  }

  filter<Kept extends Item>(test: (item: Item) => item is Kept, options?: FunctionOptions): RDD<Kept>;
  filter(test: (item: Item) => unknown, options?: FunctionOptions): RDD<Item>;
  filter(test: (item: Item) => unknown, options: FunctionOptions = {}): RDD<Item> {
    return this.#then('filter', test, options);
  }

  /** Calls a function once for each partition. It may be async, or a generator. */
  mapPartitions<Result>(
    change: (items: AsyncIterable<Item>) => Iterable<Result> | AsyncIterable<Result> | Promise<Iterable<Result>>,
    options: FunctionOptions = {},
  ): RDD<Result> {
    return this.#then('mapPartitions', change, options);
  }

  mapValues<Key, Value, Result>(
    this: RDD<Pair<Key, Value>>,
    change: (value: Value) => Tupled<Result>,
    options: FunctionOptions = {},
  ): RDD<[Key, Result]> {
    return this.#then('mapValues', change, options);
  }

  /** Merges the values of each key, in no fixed order: first within each partition, and then across them. */
  reduceByKey<Key, Value>(
    this: RDD<Pair<Key, Value>>,
    merge: (a: Value, b: Value) => NoInfer<Value>,
    options: FunctionOptions = {},
  ): RDD<[Key, Value]> {
    const call = callOf('reduceByKey', merge, options);
    return new RDD(grouped(this.#stored(PAIRS, { kind: 'combineByKey', call })), { kind: 'reducedGroups', call });
  }

  /** The values of any one key must fit in memory. */
  groupByKey<Key, Value>(this: RDD<Pair<Key, Value>>): RDD<[Key, Value[]]> {
    return new RDD(grouped(this.#stored(PAIRS, { kind: 'toPairs' })), { kind: 'groups' });
  }

  /** A pair of values for each two items with equal keys. */
  join<Key, Value, Other>(
    this: RDD<Pair<Key, Value>>,
    other: RDD<Pair<NoInfer<Key>, Other>>,
  ): RDD<[Key, [Value, Other]]> {
    if (!(other instanceof RDD)) throw invalidArgument('The argument of join', 'an RDD', other);
    const right = other.#stored(PAIRS, { kind: 'toPairs' }).withColumnRenamed('value', 'other');
    return new RDD(this.#stored(PAIRS, { kind: 'toPairs' }).join(right, 'key'), { kind: 'matches' });
  }

  distinct(): RDD<Item> {
    return itemsIn(this.#stored(PAIRS, { kind: 'toOwnKeys' }).dropDuplicates('key').select('value'));
  }

  /** The result is one partition. */
  sortBy(keyOf: (item: Item) => SortKey, options: FunctionOptions & { readonly ascending?: boolean } = {}): RDD<Item> {
    const { ascending = true, ...where } = checkOptions('sortBy', options, ['ascending', 'module', 'name']);
    const keyed = this.#stored(PAIRS, { kind: 'toSortKeys', call: callOf('sortBy', keyOf, where) });
    return itemsIn(keyed.orderBy('key', { ascending }).select('value'));
  }

  repartition(partitions: number): RDD<Item> {
    return itemsIn(this.#stored(ITEMS, { kind: 'toItems' }).repartition(partitions));
  }

  /** A new RDD that keeps its items once an action has computed them. */
  cache(): RDD<Item> {
    return itemsIn(this.#stored(ITEMS, { kind: 'toItems' }).cache());
  }

  /** Items are objects or tuples, as for `createDataFrame`, or single values for a schema of one column. */
  toDF<const Given extends SchemaLike>(schema: Given): DataFrame<RowOfSchema<Given>> {
    if ((schema as unknown) === undefined)
      throw invalidArgument('The argument of toDF', "a schema such as 'zone INT, total DOUBLE'", schema);
    return this.#stored(schema, { kind: 'toRows' }) as DataFrame<RowOfSchema<Given>>;
  }

  collect(): Promise<Item[]> {
    return fetched(this.#stored(ITEMS, { kind: 'toItems' }));
  }

  /** The first items. Reading stops soon after there are enough. */
  async take(count: number): Promise<Item[]> {
    return fetched(this.#stored(ITEMS, { kind: 'toItems' }).limit(checkCount('The number of items', count, 0)));
  }

  async count(): Promise<number> {
    const counts = await fetched<number>(this.#stored(ITEMS, { kind: 'count' }, { kind: 'toItems' }));
    return counts.reduce((total, count) => total + count, 0);
  }

  /** Merges all items, first within each partition. An RDD with none is an error. */
  async reduce(merge: (a: Item, b: Item) => Item, options: FunctionOptions = {}): Promise<Item> {
    const partial = await fetched(
      this.#stored(ITEMS, { kind: 'reduce', call: callOf('reduce', merge, options) }, { kind: 'toItems' }),
    );
    if (partial.length === 0) throw new SluiceError('INVALID_ARGUMENT', 'An empty RDD cannot be reduced.');
    return reduced('reduce', merge as Call, partial) as Item;
  }

  #then<Result>(kind: Step['kind'], call: unknown, options: FunctionOptions): RDD<Result> {
    return new RDD(this.#frame, ...this.#steps, { kind, call: callOf(kind, call, options) });
  }

  /** The steps run on the workers, unless one has a function that only this thread has. */
  #stored(schema: SchemaLike, ...last: readonly Step[]): DataFrame {
    const argument = [...this.#steps, ...last];
    const isLocal = argument.some(({ call }) => typeof call === 'function');
    const module = isLocal ? undefined : createRequire(import.meta.url).resolve('#rdd-steps');
    return this.#frame.mapPartitions(runSteps, schema, { module, name: 'runSteps', argument });
  }
}

/** @internal */
export function itemsIn<Item>(frame: DataFrame): RDD<Item> {
  return new RDD(frame, { kind: 'items' });
}

function grouped(pairs: DataFrame): DataFrame {
  return pairs.groupBy('key').agg(F.collect_list('value').alias('values'));
}

async function fetched<Item>(items: DataFrame): Promise<Item[]> {
  return (await items.collect()).map(({ value }: { value: string }) => decode(value) as Item);
}
