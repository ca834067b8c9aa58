// The transformations of the taxi jobs.
import { type Column, type DataFrame, functions as F, type Int } from 'sluice';
import { hasColumn, type Pickup, type Service, type Trip, type Zone } from './inputs.js';

export interface HourlyRevenue {
  hour: Date | null;
  zone: Int | null;
  amount: number | null;
  number_records: bigint;
}

/** The same function serves the file job and the stream. */
export function hourlyRevenue(trips: DataFrame<Pickup>, since: string): DataFrame<HourlyRevenue> {
  return trips
    .filter(F.col('pickup_datetime').ge(since))
    .groupBy(F.date_trunc('hour', 'pickup_datetime').alias('hour'), F.col('PULocationID').alias('zone'))
    .agg(F.sum('total_amount').alias('amount'), F.count('*').alias('number_records'));
}

/** Both services side by side. Every hour and zone that either has is kept, whether or not the zone has a name. */
export function totalRevenue(hourly: Record<Service, DataFrame<HourlyRevenue>>, zones: DataFrame<Zone>): DataFrame {
  const [green, yellow] = (['green', 'yellow'] as const).map((service): DataFrame =>
    hourly[service]
      .withColumnRenamed('amount', `${service}_amount`)
      .withColumnRenamed('number_records', `${service}_number_records`),
  );
  return green
    .join(yellow, ['hour', 'zone'], 'full')
    .join(zones, 'zone', 'left')
    .select(
      'hour',
      'zone',
      'borough',
      'zone_name',
      'green_amount',
      'green_number_records',
      'yellow_amount',
      'yellow_number_records',
    );
}

/** The trips of all the frames, in the columns that they share. */
export function allTrips(frames: readonly DataFrame<Trip>[]): DataFrame<Trip> {
  const common = frames[0].columns.filter((name) => frames.every((frame) => hasColumn(frame, name)));
  const shared = frames.map((frame) => frame.select(...common) as DataFrame<Trip>);
  return shared.reduce((all, frame) => all.union(frame));
}

export function monthlyRevenue(trips: DataFrame<Trip>): DataFrame {
  return trips
    .groupBy(
      F.col('PULocationID').alias('revenue_zone'),
      F.date_trunc('month', 'pickup_datetime').alias('revenue_month'),
      'service_type',
    )
    .agg(
      F.sum('fare_amount').alias('revenue_monthly_fare'),
      F.sum('extra').alias('revenue_monthly_extra'),
      F.sum('mta_tax').alias('revenue_monthly_mta_tax'),
      F.sum('tip_amount').alias('revenue_monthly_tip_amount'),
      F.sum('tolls_amount').alias('revenue_monthly_tolls_amount'),
      F.sum('improvement_surcharge').alias('revenue_monthly_improvement_surcharge'),
      F.sum('total_amount').alias('revenue_monthly_total_amount'),
      F.sum('congestion_surcharge').alias('revenue_monthly_congestion_surcharge'),
      F.avg('passenger_count').alias('avg_monthly_passenger_count'),
      F.avg('trip_distance').alias('avg_monthly_trip_distance'),
    );
}

export function topZones(total: DataFrame, count: number): DataFrame {
  const both = (column: string): Column =>
    F.sum(F.coalesce(`green_${column}`, F.lit(0)).plus(F.coalesce(`yellow_${column}`, F.lit(0))));
  return total
    .groupBy('zone', 'borough', 'zone_name')
    .agg(both('amount').cast('decimal(38, 2)').alias('revenue'), both('number_records').alias('trips'))
    .orderBy(F.desc('revenue'), 'zone')
    .limit(count);
}
