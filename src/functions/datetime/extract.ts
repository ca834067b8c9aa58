// A field of a date, timestamp or interval, chosen by name.
import { calling } from '../../compute/codegen/kernels.js';
import { divideTowardZero, type Exact, remainderExact } from '../../compute/exact.js';
import { civilFromDays, thursdayOfWeek, weekdayOf } from '../../compute/time/calendar.js';
import { UNIT_SIZES, unitsOf } from '../../compute/time/intervals.js';
import {
  decimal,
  DOUBLE,
  INT,
  type IntervalType,
  type IntervalUnit,
  sqlName,
  STRING,
  TINYINT,
} from '../../types/data-type.js';
import { type Argument, scalar, type ScalarFunction } from '../definition.js';
import { signatureFor } from '../parameters.js';
import { choice } from './arguments.js';
import {
  dateField,
  day,
  dayofweek,
  dayofyear,
  hour,
  minute,
  month,
  quarter,
  timeField,
  weekofyear,
  year,
} from './fields.js';

const SECONDS = decimal(8, 6);

const SPELLINGS: Readonly<Record<IntervalUnit, readonly string[]>> = {
  year: ['year', 'years', 'y', 'yr', 'yrs'],
  month: ['month', 'months', 'mon', 'mons'],
  day: ['day', 'days', 'd'],
  hour: ['hour', 'hours', 'h', 'hr', 'hrs'],
  minute: ['minute', 'minutes', 'm', 'min', 'mins'],
  second: ['second', 'seconds', 's', 'sec', 'secs'],
};

type Fields = ReadonlyMap<string, ScalarFunction>;

function bySpelling(fields: readonly (readonly [readonly string[], ScalarFunction])[]): Fields {
  return new Map(fields.flatMap(([names, field]) => names.map((name) => [name, field] as const)));
}

const DATETIME_FIELDS = bySpelling([
  [SPELLINGS.year, year],
  [SPELLINGS.month, month],
  [SPELLINGS.day, day],
  [SPELLINGS.hour, hour],
  [SPELLINGS.minute, minute],
  [SPELLINGS.second, timeField(1, UNIT_SIZES.minute, SECONDS)],
  [['quarter', 'qtr'], quarter],
  [['week', 'weeks', 'w'], weekofyear],
  [['dayofweek', 'dow'], dayofweek],
  [['dayofweek_iso', 'dow_iso'], dateField((days) => weekdayOf(days) + 1)],
  [['doy'], dayofyear],
  [['yearofweek'], dateField((days) => civilFromDays(thursdayOfWeek(days)).year)],
]);

const NEXT_LARGER: Readonly<Partial<Record<IntervalUnit, IntervalUnit>>> = {
  month: 'year',
  hour: 'day',
  minute: 'hour',
  second: 'minute',
};

function intervalField(unit: IntervalUnit): ScalarFunction {
  const larger = NEXT_LARGER[unit];
  const size = unit === 'second' ? 1 : UNIT_SIZES[unit];
  return scalar({
    takes: ['interval: any'],
    gives: 'any',
    resolve: () => ({ result: unit === 'second' ? SECONDS : larger ? TINYINT : INT }),
    kernel: () =>
      calling((value: Exact) => divideTowardZero(larger ? remainderExact(value, UNIT_SIZES[larger]) : value, size)),
  });
}

function intervalFields(type: IntervalType): Fields {
  return bySpelling(unitsOf(type).map((unit) => [SPELLINGS[unit], intervalField(unit)]));
}

/** `undefined` if the name is null. */
function fieldFor([{ value: name }, { type }]: readonly Argument[]): ScalarFunction | undefined {
  if (typeof name !== 'string') return undefined;
  return choice(
    name,
    type.kind === 'interval' ? intervalFields(type) : DATETIME_FIELDS,
    `${sqlName(type)} has no field`,
  );
}

/**
 * A field of a date, timestamp or interval: `YEAR`, `QUARTER`, `MONTH`, `WEEK`, `DAY`, `HOUR`, `MINUTE`, `SECOND` (a
 * decimal), `DOW`, `DOW_ISO`, `DOY` or `YEAROFWEEK`.
 * @example extract(SECOND FROM TIMESTAMP '2020-02-29 13:45:56.7')
 */
export const extract = scalar({
  takes: ['field: string constant', 'source: any'],
  gives: 'any',
  resolve: (args, dialect) => {
    const field = fieldFor(args);
    if (!field) return { result: DOUBLE };
    const signature = signatureFor(field, args.slice(1), dialect);
    return signature && { parameters: [STRING, ...signature.parameters], result: signature.result };
  },
  display: ([field, source], { name }) => `${name}(${field}${name === 'date_part' ? ',' : ' FROM'} ${source})`,
  kernel: (call) => {
    const kernel = fieldFor(call.args)?.kernel({ ...call, args: call.args.slice(1) });
    if (!kernel) return (_program, _args, type) => ({ type, value: '0', isNull: 'true' });
    return (program, args, type) => kernel(program, args.slice(1), type);
  },
});

/** The same as `extract`. */
export const date_part = extract;

/** The same as `extract`. */
export const datepart = extract;
