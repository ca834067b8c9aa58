import { checkCount, checkDuration, checkOptions, checkText, invalidArgument } from '../arguments.js';
import { orderBy, where } from '../plan/analyzer/arrange.js';
import type { Environment } from '../plan/analyzer/environment.js';
import { deduplicate, withWatermark } from '../plan/analyzer/group.js';
import { alias } from '../plan/analyzer/join.js';
import { sample } from '../plan/analyzer/sample.js';
import { Scope } from '../plan/analyzer/scope.js';
import { compareRows } from '../plan/analyzer/set-operations.js';
import { exprsIn } from '../plan/expression.js';
import type { Plan } from '../plan/logical.js';
import { partsOf } from '../plan/structs.js';
import { MAX_PARTITIONS } from '../settings.js';
import { parseColumn } from '../sql/parse-query.js';
import { type ColumnList, type Expression, expression, listSyntax } from './column.js';
import type { DataFrame } from './data-frame.js';
import { FrameActions } from './frame-actions.js';
import { toLiteral } from './literals.js';
import { DataFrameNaFunctions } from './na.js';
import type * as T from './row-types.js';
import { type SortKeys, sortSyntax } from './sort-keys.js';

export interface SampleOptions {
  seed?: number;
  withReplacement?: boolean;
}

/** The transformations of a `DataFrame` that keep its columns. */
export abstract class FrameRows<Row> extends FrameActions<Row> {
  /** Keeps the rows where the condition, a Column or SQL text, is true, and so not those where it is null. */
  filter(condition: Expression<Row> | string): DataFrame<Row> {
    const syntax = typeof condition === 'string' ? parseColumn(condition) : expression('A condition', condition).syntax;
    return this.derive(where(this.plan, syntax, this.environment));
  }

  /** The same as `filter`. */
  where(condition: Expression<Row> | string): DataFrame<Row> {
    return this.filter(condition);
  }

  /** The distinct rows that both frames have. Columns are matched by position, and a null equals a null. */
  intersect<Other>(other: DataFrame<Other>): DataFrame<Row> {
    return this.derive(compareRows('intersect', false, this.plan, planOf(other), this.environment));
  }

  /** As `intersect`, with each row as often as it is in both. */
  intersectAll<Other>(other: DataFrame<Other>): DataFrame<Row> {
    return this.derive(compareRows('intersect', true, this.plan, planOf(other), this.environment));
  }

  /** The distinct rows that the other frame lacks. */
  except<Other>(other: DataFrame<Other>): DataFrame<Row> {
    return this.derive(compareRows('except', false, this.plan, planOf(other), this.environment));
  }

  /** PySpark's name for `except`. */
  subtract<Other>(other: DataFrame<Other>): DataFrame<Row> {
    return this.except(other);
  }

  /** As `except`, but each row of the other frame takes away one copy. */
  exceptAll<Other>(other: DataFrame<Other>): DataFrame<Row> {
    return this.derive(compareRows('except', true, this.plan, planOf(other), this.environment));
  }

  /** Sorts ascending with nulls first, unless a key says otherwise or `{ ascending: false }` follows the keys. */
  orderBy(...keys: SortKeys<Row>): DataFrame<Row> {
    return this.derive(orderBy(this.plan, sortSyntax(keys), this.environment));
  }

  /** The same as `orderBy`. */
  sort(...keys: SortKeys<Row>): DataFrame<Row> {
    return this.orderBy(...keys);
  }

  /** The same as `orderBy`, since one sorted partition is sorted within each. A write then makes one file. */
  sortWithinPartitions(...keys: SortKeys<Row>): DataFrame<Row> {
    return this.orderBy(...keys);
  }

  /** The first rows. Reading stops once there are enough. */
  limit(count: number): DataFrame<Row> {
    return this.derive({ kind: 'limit', input: this.plan, count: checkCount('A limit', count, 0) });
  }

  /** All but the first rows. */
  offset(count: number): DataFrame<Row> {
    return this.derive({ kind: 'limit', input: this.plan, count: Infinity, offset: checkCount('An offset', count, 0) });
  }

  /** Keeps each row with this probability. A seed gives the same rows, if they come in the same order. */
  sample(fraction: number, seedOrOptions?: number | SampleOptions): DataFrame<Row>;
  sample(withReplacement: boolean, fraction: number, seed?: number): DataFrame<Row>;
  sample(first: number | boolean, second: number | SampleOptions = {}, third?: number): DataFrame<Row> {
    if (typeof first === 'boolean') return this.sample(second as number, { withReplacement: first, seed: third });
    const options = typeof second === 'number' ? { seed: second } : second;
    const { seed, withReplacement = false } = checkOptions('sample', options, ['seed', 'withReplacement']);
    const seeds = seed === undefined ? [] : [toLiteral(seed)];
    return this.derive(sample(this.plan, first, withReplacement, seeds, this.environment));
  }

  /** Spreads rows over partitions, by key if there is one and otherwise evenly. A write makes a file of each. */
  repartition(first: number | ColumnList<Row>[number], ...rest: ColumnList<Row>): DataFrame<Row> {
    const counted = typeof first === 'number';
    const partitions = counted ? checkCount('The number of partitions', first, 1, MAX_PARTITIONS) : undefined;
    const keys = listSyntax(counted ? rest : [first, ...rest]).map((key) =>
      this.scope().scalar(key, 'a partition key'),
    );
    return this.derive({
      kind: 'repartition',
      input: this.plan,
      partitions,
      keys: keys.flatMap((key) => exprsIn(partsOf(key))),
    });
  }

  /** Has no more partitions than this. The steps before it keep theirs, and `coalesce(1)` keeps the order of the rows. */
  coalesce(partitions: number): DataFrame<Row> {
    return this.derive({
      kind: 'repartition',
      input: this.plan,
      partitions: checkCount('The number of partitions', partitions, 1),
      keys: [],
      atMost: true,
    });
  }

  distinct(): DataFrame<Row> {
    return this.dropDuplicates();
  }

  /** Keeps one row for each value of these columns, or of all. On a stream, one of them must be the event time. */
  dropDuplicates(...columns: readonly T.Names<Row>[]): DataFrame<Row> {
    return this.derive(deduplicate(this.plan, columnNames(columns), false));
  }

  /** The same as `dropDuplicates`. */
  drop_duplicates(...columns: readonly T.Names<Row>[]): DataFrame<Row> {
    return this.dropDuplicates(...columns);
  }

  /** On a stream, drops a row if one with these values came no more than the watermark's delay before it in event time. */
  dropDuplicatesWithinWatermark(...columns: readonly T.Names<Row>[]): DataFrame<Row> {
    return this.derive(deduplicate(this.plan, columnNames(columns), true));
  }

  /** Drops, fills or replaces missing values. */
  get na(): DataFrameNaFunctions<Row> {
    return new DataFrameNaFunctions(this.plan, this.environment, (plan) => this.derive(plan));
  }

  /** The same as `na.drop`. */
  get dropna(): DataFrameNaFunctions<Row>['drop'] {
    return this.na.drop.bind(this.na);
  }

  /** The same as `na.fill`. */
  get fillna(): DataFrameNaFunctions<Row>['fill'] {
    return this.na.fill.bind(this.na);
  }

  /** The same as `na.replace`. */
  get replace(): DataFrameNaFunctions<Row>['replace'] {
    return this.na.replace.bind(this.na);
  }

  /** Names a stream's event time, and how far out of order its rows may come. On a bounded frame no row is ever late. */
  withWatermark(eventTime: keyof Row & string, delay: string): DataFrame<Row> {
    return this.derive(
      withWatermark(this.plan, checkText('A column name', eventTime), checkDuration('The delay', delay)),
    );
  }

  /** Names the frame, so that its columns can be written `name.column`. */
  alias(name: string): DataFrame<Row> {
    return this.derive(alias(this.plan, checkText('An alias', name)));
  }

  /** `'broadcast'` has a join send this frame to every partition of the other. Spark's other hints change nothing. */
  hint(name: string, ...parameters: readonly unknown[]): DataFrame<Row>;
  hint(name: string): DataFrame<Row> {
    const broadcasts = ['broadcast', 'broadcastjoin', 'mapjoin'].includes(checkText('A hint', name).toLowerCase());
    return this.derive(broadcasts ? { kind: 'broadcast', input: this.plan } : this.plan);
  }

  /** @internal */
  protected get environment(): Environment {
    return this.context.environment;
  }

  /** @internal */
  protected scope(): Scope {
    return new Scope([this.plan], this.environment);
  }

  /** @internal A frame of the same session. */
  protected abstract derive(plan: Plan): DataFrame;
}

/** @internal */
export function planOf(frame: DataFrame): Plan {
  if (frame instanceof FrameRows) return frame.plan;
  throw invalidArgument('The other frame', 'a DataFrame', frame);
}

/** @internal */
export function columnNames(columns: readonly (string | readonly string[])[]): string[] {
  return columns.flat().map((name) => checkText('A column name', name));
}
