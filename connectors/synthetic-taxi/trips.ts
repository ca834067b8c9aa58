// Made-up trips with the shape of TLC's: busy evenings, a few zones with most of the trips, rows a little out of
// order, some with their details missing, refunds, and now and then a clock that is years off.
import type { Datum } from '../../src/compute/datum.js';
import { Random, weighted } from '../../src/compute/random.js';
import { MICROS_PER_SECOND, SECONDS_PER_DAY } from '../../src/compute/time/calendar.js';
import type { Field } from '../../src/types/data-type.js';
import { parseFields } from '../../src/types/ddl.js';

export type Service = 'green' | 'yellow';

export const FIELDS: Readonly<Record<Service, readonly Field[]>> = {
  green: parseFields(`VendorID INT, lpep_pickup_datetime TIMESTAMP_NTZ, lpep_dropoff_datetime TIMESTAMP_NTZ,
    store_and_fwd_flag STRING, RatecodeID INT, PULocationID INT, DOLocationID INT, passenger_count INT,
    trip_distance DOUBLE, fare_amount DOUBLE, extra DOUBLE, mta_tax DOUBLE, tip_amount DOUBLE, tolls_amount DOUBLE,
    ehail_fee DOUBLE, improvement_surcharge DOUBLE, total_amount DOUBLE, payment_type INT, trip_type INT,
    congestion_surcharge DOUBLE`),
  yellow: parseFields(`VendorID INT, tpep_pickup_datetime TIMESTAMP_NTZ, tpep_dropoff_datetime TIMESTAMP_NTZ,
    passenger_count INT, trip_distance DOUBLE, RatecodeID INT, store_and_fwd_flag STRING, PULocationID INT,
    DOLocationID INT, payment_type INT, fare_amount DOUBLE, extra DOUBLE, mta_tax DOUBLE, tip_amount DOUBLE,
    tolls_amount DOUBLE, improvement_surcharge DOUBLE, total_amount DOUBLE, congestion_surcharge DOUBLE`),
};

export interface TripOptions {
  readonly service: Service;
  readonly rows: number;
  readonly seed: number;
  /** The first day, in days since 1970. */
  readonly from: number;
  readonly days: number;
}

const ZONE_COUNT = 265;
/** No real vendor has this id, which marks every row as made up. */
const VENDOR = 99;
const TRIPS_BY_HOUR = [6, 4, 3, 2, 2, 2, 5, 9, 11, 11, 11, 11, 12, 12, 13, 14, 14, 16, 18, 17, 15, 14, 12, 9];
const hourOfDay = weighted(TRIPS_BY_HOUR);
const zoneRank = weighted(Array.from({ length: ZONE_COUNT }, (_, rank) => 1 / (rank + 3) ** 1.3));
const passengers = weighted([2, 70, 14, 4, 2, 5, 3]);

/** Gives the values of any row, by the names in `FIELDS` without `lpep_` or `tpep_`. */
export function tripMaker({ service, rows, seed, from, days }: TripOptions): (row: number) => Record<string, Datum> {
  const random = new Random();
  const green = service === 'green';
  // The strides share no factor with 265, so they shuffle the zones, and differently for each service.
  const zone = (): number => 1 + (((Math.floor(zoneRank(random.next())) + 1) * (green ? 74 : 161)) % ZONE_COUNT);
  return (row) => {
    random.restart(2 * seed + Number(green), row);
    const progress = (row / rows) * days;
    const recorded = (from + Math.floor(progress)) * SECONDS_PER_DAY + hourOfDay(progress % 1) * 3600;
    const yearsOff = random.chance(1 / 40_000) ? (random.chance(0.9) ? -11 : 21) : 0;
    const pickup = Math.floor(recorded - random.exponential(90)) + yearsOff * 365 * SECONDS_PER_DAY;
    const miles = Math.round(30 + random.exponential(260)) / 100;
    const seconds = Math.round(90 + miles * (150 + random.exponential(90)));
    const byCard = random.chance(0.7);
    // Amounts are in cents until the end, so that the parts add up to the total.
    const fare = 250 + 50 * Math.round(5 * miles + seconds / 300);
    const extra = 50 * Math.floor(3 * random.next());
    const tolls = random.chance(0.05) ? 612 : 0;
    const congestion = random.chance(green ? 0.2 : 0.9) ? (green ? 275 : 250) : 0;
    const subtotal = fare + extra + 50 + tolls + 30 + congestion;
    const tip = byCard ? Math.round(subtotal * (0.1 + 0.05 * Math.floor(4 * random.next()))) : 0;
    const sign = random.chance(0.003) ? -1 : 1;
    const dollars = (cents: number): number => (sign * cents) / 100 + 0;
    const known = !random.chance(0.03);
    return {
      VendorID: known ? VENDOR : null,
      pickup_datetime: pickup * MICROS_PER_SECOND,
      dropoff_datetime: (pickup + seconds) * MICROS_PER_SECOND,
      store_and_fwd_flag: known ? (random.chance(0.01) ? 'Y' : 'N') : null,
      RatecodeID: known ? (random.chance(0.03) ? 5 : 1) : null,
      PULocationID: zone(),
      DOLocationID: zone(),
      passenger_count: known ? Math.floor(passengers(random.next())) : null,
      trip_distance: miles,
      fare_amount: dollars(fare),
      extra: dollars(extra),
      mta_tax: dollars(50),
      tip_amount: dollars(tip),
      tolls_amount: dollars(tolls),
      ehail_fee: null,
      improvement_surcharge: dollars(30),
      total_amount: dollars(subtotal + tip),
      payment_type: known ? (byCard ? 1 : 2) : null,
      trip_type: known ? 1 : null,
      congestion_surcharge: dollars(congestion),
    };
  };
}
