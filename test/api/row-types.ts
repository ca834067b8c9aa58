// Compiled, never run: types.test.ts fails if the compiler finds fault with this file.
import {
  type Column,
  type DataFrame,
  type Decimal,
  functions as F,
  type Int,
  Session,
  types as T,
  Window,
} from 'sluice';
import { expectTypeOf } from 'vitest';

const rowOf = <Row>(frame: DataFrame<Row>) => expectTypeOf(frame as unknown as Row);

const session = Session.builder().getOrCreate();
const trips = await session.read.csv('trips', {
  schema: 'pickup TIMESTAMP, zone INT NOT NULL, total DOUBLE, fare DECIMAL(8, 2)',
});
const zones = session.createDataFrame([], 'zone INT NOT NULL, name STRING NOT NULL');
type Zone = { zone: Int; name: string };

// Schemas
rowOf(trips).toEqualTypeOf<{ pickup: Date | null; zone: Int; total: number | null; fare: Decimal | null }>();
rowOf(session.createDataFrame([], zones.schema)).toEqualTypeOf<Zone>();
rowOf(session.createDataFrame([{ id: 1n, name: 'a' }])).toEqualTypeOf<{ id: bigint; name: string }>();
rowOf(session.range(3)).toEqualTypeOf<{ id: bigint }>();
expectTypeOf(zones.toDF('a', 'b').columns).toEqualTypeOf<('a' | 'b')[]>();

// select
rowOf(trips.select('zone', F.col('total').alias('t'))).toEqualTypeOf<{ zone: Int; t: number | null }>();
rowOf(trips.select(['zone', trips.col('total')])).toEqualTypeOf<{ zone: Int; total: number | null }>();
rowOf(zones.select('*', F.lit(1).alias('one'))).toEqualTypeOf<{ zone: Int; name: string; one: Int }>();
rowOf(zones.select(F.col('zone').cast(T.LongType()))).toEqualTypeOf<{ zone: bigint | null }>();

// withColumn, renames and drop
rowOf(zones.withColumn('far', F.col('zone').gt(9)).drop('name')).toEqualTypeOf<{ zone: Int; far: boolean | null }>();
rowOf(zones.withColumn('zone', F.col('name'))).toEqualTypeOf<{ zone: string; name: string }>();
rowOf(zones.withColumns({ name: F.col('zone').divide(2), next: F.col('zone').plus(1n) })).toEqualTypeOf<{
  zone: Int;
  name: number | null;
  next: bigint | null;
}>();
rowOf(zones.withColumnRenamed('name', 'label')).toEqualTypeOf<{ zone: Int; label: string }>();
rowOf(zones.withColumnsRenamed({ zone: 'id', name: 'label' })).toEqualTypeOf<{ id: Int; label: string }>();
rowOf(zones.drop(F.col('name'))).toEqualTypeOf<{ zone: Int }>();
rowOf(trips.select('total').fillna({ total: 0 })).toEqualTypeOf<{ total: number }>();
rowOf(zones.where('zone > 1').dropna().sort('zone', { ascending: false }).sample(0.5, 1).cache()).toEqualTypeOf<Zone>();

// Two frames
const totals = trips.select('zone', 'total');
rowOf(trips.select('zone').join(zones, 'zone', 'left')).toEqualTypeOf<{ zone: Int; name: string | null }>();
rowOf(zones.join(totals, ['zone'])).toEqualTypeOf<{ zone: Int; name: string; total: number | null }>();
rowOf(zones.join(totals, 'zone', 'full')).toEqualTypeOf<{
  zone: Int | null;
  name: string | null;
  total: number | null;
}>();
rowOf(zones.join(totals, F.col('total').gt(F.col('name')), 'left_anti')).toEqualTypeOf<Zone>();
rowOf(zones.join(totals, zones.col('zone').eq(totals.col('zone'))).drop(totals.col('zone'))).toEqualTypeOf<{
  zone: Int;
  name: string;
  total: number | null;
}>();
rowOf(zones.unionByName(totals, { allowMissingColumns: true })).toEqualTypeOf<{
  zone: Int;
  name: string | null;
  total: number | null;
}>();

// Aggregates
rowOf(trips.groupBy('zone').agg(F.sum('zone'), F.avg('total').alias('mean'), F.count('*'))).toEqualTypeOf<{
  zone: Int;
  'sum(zone)': bigint | null;
  mean: number | null;
  'count(1)': bigint;
}>();
rowOf(trips.groupBy('zone').agg({ fare: 'sum', '*': 'count', pickup: 'max' })).toEqualTypeOf<{
  zone: Int;
  'sum(fare)': Decimal | null;
  'count(1)': bigint;
  'max(pickup)': Date | null;
}>();
rowOf(trips.groupBy('zone').mean('total')).toEqualTypeOf<{ zone: Int; 'avg(total)': number | null }>();
rowOf(trips.rollup('zone').count()).toEqualTypeOf<{ zone: Int | null; count: bigint }>();
rowOf(zones.agg(F.collect_list('name').alias('all'), F.countDistinct('zone').alias('n'))).toEqualTypeOf<{
  all: string[] | null;
  n: bigint;
}>();

// Windows, when, functions and UDFs
const byZone = Window.partitionBy('zone').orderBy(F.desc('pickup'));
rowOf(trips.select(F.row_number().over(byZone).alias('n'), F.lag('fare').over(byZone).alias('last'))).toEqualTypeOf<{
  n: Int;
  last: Decimal | null;
}>();
rowOf(zones.select(F.when(F.col('zone').gt(1), 'far').otherwise(F.col('name')).alias('w'))).toEqualTypeOf<{
  w: string | null;
}>();
rowOf(zones.select(F.when(F.col('zone').gt(1), 1).otherwise(0.5).alias('w'))).toEqualTypeOf<{ w: number | null }>();
rowOf(
  trips.select(
    F.year('pickup').alias('year'),
    F.date_format('pickup', 'HH').alias('hour'),
    F.coalesce('total', F.lit(0)).alias('total'),
    F.round('fare', 1).alias('fare'),
  ),
).toEqualTypeOf<{ year: Int | null; hour: string | null; total: number; fare: Decimal | null }>();
rowOf(zones.select(F.split('name', ' ').getItem(0).alias('word'))).toEqualTypeOf<{ word: string | null }>();
const half = F.udf((value: number) => value / 2, 'double');
rowOf(zones.select(half('zone').alias('half'))).toEqualTypeOf<{ half: number | null }>();

// A function can ask for the columns that it needs, and can be handed any Column.
const named = (frame: DataFrame<{ name: string | null }>, order: Column) => frame.select('name').orderBy(order);
rowOf(zones.transform(named, F.desc('name'))).toEqualTypeOf<{ name: string | null }>();
// @ts-expect-error a frame that lacks the column
named(trips, F.lit(1));
// @ts-expect-error a frame where it has another type
named(trips.withColumnRenamed('total', 'name'), F.lit(1));

// @ts-expect-error a misspelt name
trips.select('totl');
// @ts-expect-error a misspelt name inside an expression
trips.filter(F.col('total').gt(F.col('fair')));
// @ts-expect-error inside an aggregate
trips.groupBy('zone').agg(F.sum('totl'));
// @ts-expect-error in a map of aggregates
trips.groupBy('zone').agg({ totl: 'sum' });
// @ts-expect-error beside a good name in such a map
trips.groupBy('zone').agg({ total: 'sum', fair: 'sum' });
// @ts-expect-error in a shorthand
trips.groupBy('zone').sum('totl');
// @ts-expect-error in a later argument of a function
trips.withColumn('x', F.concat_ws('-', 'zone', 'totl'));
// @ts-expect-error in a list of arguments
trips.withColumn('x', F.array(['zone', 'totl']));
// @ts-expect-error in a list for a struct
trips.withColumn('x', F.struct(['zone', 'totl']));
// @ts-expect-error in a window
trips.withColumns({ n: F.rank().over(Window.orderBy('pikup')) });
// @ts-expect-error in a branch
trips.select(F.when(F.col('zone').gt(1), 1).otherwise(F.col('totl')));
// @ts-expect-error in the argument of a UDF
trips.select(half('totl'));
// @ts-expect-error in a rename
trips.withColumnRenamed('totl', 'amount');
// @ts-expect-error among renames
trips.withColumnsRenamed({ total: 'amount', fair: 'price' });
// @ts-expect-error among fillers
trips.fillna({ total: 0, fair: 0 });
// @ts-expect-error a column that was renamed
trips.withColumnRenamed('total', 'amount').select('total');
// @ts-expect-error a column that was dropped
trips.drop('total').orderBy('total');
// @ts-expect-error a column that only one side has
trips.join(zones, 'name');
// @ts-expect-error a column that a semi join leaves out
trips.join(zones, 'zone', 'semi').select('name');

// An inferred schema needs no casts.
const loose = await session.read.parquet('anything');
const [row] = await loose.groupBy('a').agg(F.sum('b').alias('c')).filter(F.col('c').gt(1)).collect();
export const amount: number = row.c;
rowOf(loose.withColumn('a', F.upper('b')).withColumnsRenamed({ a: 'b' }).drop('c').fillna({ d: 1 })).toBeAny();
rowOf(loose.join(zones, 'zone', 'left').unionByName(zones, true)).toBeAny();
rowOf(zones.join(loose, 'zone')).toBeAny();
rowOf(zones.alias('z').select('z.*')).toBeAny();
rowOf(zones.select(zones.col('*'), F.lit(1).alias('one'))).toBeAny();
rowOf(zones.select('zone', F.upper('name'))).toBeAny();
rowOf(zones.select(F.expr('zone + 1 AS next'))).toBeAny();
named(loose, F.lit(1));
