// Arrays of evenly spaced integers, dates or timestamps.

import { onData } from '../../compute/codegen/kernels.js';
import {
  absExact,
  addExact,
  divideTowardZero,
  type Exact,
  multiplyExact,
  negateExact,
  remainderExact,
} from '../../compute/exact.js';
import { formatDatum } from '../../compute/text/format.js';
import { plusDays, plusMonths } from '../../compute/time/arithmetic.js';
import { MICROS_PER_DAY, SECONDS_PER_DAY } from '../../compute/time/calendar.js';
import { dayOf, microsOf, toInstant, UTC, type Zone } from '../../compute/time/zone.js';
import { SluiceError } from '../../errors.js';
import { array, type DataType, isDatetime, isIntegral, isMonths } from '../../types/data-type.js';
import { type CallSite, scalar } from '../definition.js';
import { commonTypeOf } from './element-types.js';
import { checkedLength } from './entries.js';

function lengthOf(start: Exact, stop: Exact, step: Exact): number {
  const steps = start === stop ? 0 : divideTowardZero(addExact(stop, negateExact(start)), step);
  return checkedLength(addExact(steps, 1), 'sequence');
}

function numbers(start: Exact, stop: Exact, step: Exact): Exact[] {
  const [list, length] = [[start], lengthOf(start, stop, step)];
  while (list.length < length) list.push(addExact(list[list.length - 1], step));
  return list;
}

/** Months and whole days pass on the wall clock. Each element is reckoned from the start, so the 31st survives February. */
function instants(start: Exact, stop: Exact, step: Exact, inMonths: boolean, zone: Zone): Exact[] {
  if (step === 0 || (!inMonths && absExact(step) < MICROS_PER_DAY)) return numbers(start, stop, step);
  const [days, rest] = [Number(divideTowardZero(step, MICROS_PER_DAY)), remainderExact(step, MICROS_PER_DAY)];
  const after = (steps: number): Exact =>
    inMonths
      ? plusMonths(start, steps * Number(step), zone)
      : addExact(plusDays(start, steps * days, zone), multiplyExact(steps, rest));
  const list: Exact[] = [];
  for (let next = start; step > 0 ? next <= stop : next >= stop; next = after(list.length))
    checkedLength(list.push(next), 'sequence');
  return list;
}

function dates(start: number, stop: number, step: Exact, inMonths: boolean, zone: Zone): Exact[] {
  if (!inMonths && remainderExact(step, MICROS_PER_DAY) === 0)
    return numbers(start, stop, divideTowardZero(step, MICROS_PER_DAY));
  if (!inMonths && absExact(step) < MICROS_PER_DAY)
    throw new SluiceError(
      'INVALID_ARGUMENT',
      'A sequence of dates needs a step of a day or more. Cast them to TIMESTAMP.',
    );
  const [first, last] = [start, stop].map((date) => toInstant(microsOf(date * SECONDS_PER_DAY), zone));
  return instants(first, last, step, inMonths, zone).map((instant) => dayOf(instant, zone));
}

function stepper({ args, zone }: CallSite): (start: Exact, stop: Exact, step: Exact) => Exact[] {
  const [{ type }, inMonths] = [args[0], args.length > 2 && isMonths(args[2].type)];
  if (isIntegral(type)) return numbers;
  if (type.kind === 'date') return (start, stop, step) => dates(Number(start), Number(stop), step, inMonths, zone);
  return (start, stop, step) => instants(start, stop, step, inMonths, type.kind === 'timestamp' ? zone : UTC);
}

function refuseStep({ args, zone }: CallSite, values: readonly Exact[]): never {
  const [start, stop, step] = values.map((value, at) => formatDatum(value, args[at].type, zone));
  throw new SluiceError(
    'INVALID_ARGUMENT',
    `sequence cannot get from ${start} to ${stop} in steps of ${step}. Give a step that leads that way.`,
  );
}

/**
 * The integers, dates or timestamps from `start` up or down to `stop`, at most 20 million. The step is 1 or a day,
 * unless it is given as an integer or an interval.
 * @example sequence(DATE '2020-01-31', DATE '2020-04-01', INTERVAL 1 MONTH)
 */
export const sequence = scalar({
  takes: ['start: any', 'stop: any', 'step?: any'],
  gives: 'any',
  resolve: (args, dialect) => {
    const isInterval = ({ type }: { type: DataType }, at: number): boolean => at === 2 && type.kind === 'interval';
    const element = commonTypeOf(
      args.filter((arg, at) => !isInterval(arg, at)),
      dialect,
    );
    const hasInterval = args.some(isInterval);
    if (!element || !(isIntegral(element) ? !hasInterval : isDatetime(element) && (hasInterval || args.length === 2)))
      return undefined;
    return { parameters: args.map((arg, at) => (isInterval(arg, at) ? arg.type : element)), result: array(element) };
  },
  kernel: (call) => {
    const [between, unit] = [stepper(call), isIntegral(call.args[0].type) ? 1 : MICROS_PER_DAY];
    return onData((start: Exact, stop: Exact, step: Exact = start <= stop ? unit : -unit) => {
      if (start < stop ? step <= 0 : start > stop && step >= 0) refuseStep(call, [start, stop, step]);
      return between(start, stop, step);
    });
  },
});
