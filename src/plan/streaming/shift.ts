// Recognises a time that is another plus a constant: `t + INTERVAL 10 MINUTES`, or `timestampadd(DAY, 1, t)`.
import { MICROS_PER_DAY } from '../../compute/time/calendar.js';
import { isTimestamp } from '../../functions/datetime/arguments.js';
import { type TimeUnit, timeUnit } from '../../functions/datetime/shift.js';
import { isMonths, sameType } from '../../types/data-type.js';
import type { Expr } from '../expression.js';
import { type Bound, shiftBound } from './bound.js';

/** A length of time in microseconds. It is a range, since months differ in length. */
export interface Distance {
  readonly least: number;
  readonly most: number;
  /** How many of its steps follow a zone's wall clock. A change of the clocks can take each beyond the range. */
  readonly wallClockSteps: number;
}

const NO_DISTANCE: Distance = { least: 0, most: 0, wallClockSteps: 0 };

export function sumOf(a: Distance, b: Distance): Distance {
  return { least: a.least + b.least, most: a.most + b.most, wallClockSteps: a.wallClockSteps + b.wallClockSteps };
}

export function reversed(distance: Distance): Distance {
  return { ...distance, least: -distance.most, most: -distance.least };
}

/** The bound on times that are this far from those under `bound`. */
export function boundAfter(bound: Bound, { least, wallClockSteps }: Distance): Bound {
  let result = shiftBound(bound, least);
  for (let step = 0; step < wallClockSteps; step++) result = { kind: 'swing', of: result };
  return result;
}

interface Step {
  readonly time: Expr;
  readonly counts: TimeUnit['counts'];
  /** In months, or else in microseconds. NaN if it is not a literal. */
  readonly amount: number;
}

function stepOf(expr: Expr): Step | undefined {
  if (expr.kind !== 'call' || !isTimestamp(expr.type)) return undefined;
  const numberIn = (arg: Expr): number => (arg.kind === 'literal' && arg.value !== null ? Number(arg.value) : NaN);
  if (expr.name === 'timestampadd') {
    const { counts, size } = timeUnit(expr.args[0]);
    const amount = numberIn(expr.args[1]) * size * (counts === 'days' ? MICROS_PER_DAY : 1);
    return { time: expr.args[2], counts, amount };
  }
  if (expr.name !== '+' && expr.name !== '-') return undefined;
  const [time, length] = isTimestamp(expr.args[0].type) ? expr.args : expr.args.toReversed();
  const amount = expr.name === '+' ? numberIn(length) : -numberIn(length);
  return {
    time,
    amount,
    counts: isMonths(length.type) ? 'months' : Math.abs(amount) < MICROS_PER_DAY ? 'micros' : 'days',
  };
}

function distanceOf({ time, counts, amount }: Step): Distance {
  const lengths = counts === 'months' ? [28, 31].map((days) => amount * days * MICROS_PER_DAY) : [amount];
  const wallClockSteps = counts !== 'micros' && time.type.kind === 'timestamp' ? 1 : 0;
  return { least: Math.min(...lengths), most: Math.max(...lengths), wallClockSteps };
}

/** An expression as another plus a constant length of time. */
export function asShift(expr: Expr): { base: Expr; distance: Distance } {
  if (expr.kind === 'cast' && sameType(expr.type, expr.args[0].type)) return asShift(expr.args[0]);
  const step = stepOf(expr);
  if (!step || !Number.isSafeInteger(step.amount)) return { base: expr, distance: NO_DISTANCE };
  const { base, distance } = asShift(step.time);
  return { base, distance: sumOf(distance, distanceOf(step)) };
}
