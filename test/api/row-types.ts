// Compiled, never run: types.test.ts fails if the compiler finds fault with this file.
import { type DataFrame, type Decimal, functions as F, type Int, Session } from 'sluice';
import { expectTypeOf } from 'vitest';

const rowOf = <Row>(frame: DataFrame<Row>) => expectTypeOf(frame as unknown as Row);

const session = Session.builder().getOrCreate();
const trips = await session.read.csv('trips', {
  schema: 'pickup TIMESTAMP, zone INT NOT NULL, total DOUBLE, fare DECIMAL(8, 2)',
});
const zones = session.createDataFrame([], 'zone INT NOT NULL, name STRING NOT NULL');

rowOf(trips).toEqualTypeOf<{ pickup: Date | null; zone: Int; total: number | null; fare: Decimal | null }>();
rowOf(trips.select('zone', F.col('total').alias('t'))).toEqualTypeOf<{ zone: Int; t: number | null }>();
rowOf(zones.withColumn('far', F.col('zone').gt(9)).drop('name')).toEqualTypeOf<{ zone: Int; far: boolean | null }>();
rowOf(zones.withColumnRenamed('name', 'label')).toEqualTypeOf<{ zone: Int; label: string }>();
rowOf(trips.groupBy('zone').agg(F.sum('zone'), F.avg('total').alias('mean'), F.count('*'))).toEqualTypeOf<{
  zone: Int;
  'sum(zone)': bigint | null;
  mean: number | null;
  'count(1)': bigint;
}>();
rowOf(trips.select('zone').join(zones, 'zone', 'left')).toEqualTypeOf<{ zone: Int; name: string | null }>();

// @ts-expect-error a misspelt name
trips.select('totl');
// @ts-expect-error a misspelt name inside an expression
trips.filter(F.col('total').gt(F.col('fair')));
// @ts-expect-error a misspelt name inside an aggregate
trips.groupBy('zone').agg(F.sum('totl'));
// @ts-expect-error a column that was dropped
trips.drop('total').orderBy('total');
// @ts-expect-error a column that only one side has
trips.join(zones, 'name');

// An inferred schema needs no casts.
const loose = await session.read.parquet('anything');
const [row] = await loose.groupBy('a').agg(F.sum('b').alias('c')).filter(F.col('c').gt(1)).collect();
export const amount: number = row.c;
