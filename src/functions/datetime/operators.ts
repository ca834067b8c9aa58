// What + - * and / mean when a date, a timestamp or an interval is among their operands.
import type { ScalarFunction } from '../definition.js';
import { overloaded } from '../overloads.js';
import { intervalSum, scaledInterval } from './interval-arithmetic.js';
import { commuted, OPERANDS } from './operator.js';
import {
  dateAndInterval,
  dateAndNumber,
  textAndInterval,
  timeDifference,
  timestampAndInterval,
} from './time-arithmetic.js';

function moves(sign: '+' | '-'): ScalarFunction[] {
  return [dateAndNumber, dateAndInterval, timestampAndInterval, textAndInterval].map((meaning) => meaning(sign));
}

export const TIME_OPERATORS: Readonly<Record<string, ScalarFunction>> = {
  '+': overloaded(OPERANDS, ...moves('+'), ...moves('+').map(commuted), intervalSum('+')),
  '-': overloaded(OPERANDS, ...moves('-'), timeDifference, intervalSum('-')),
  '*': overloaded(OPERANDS, scaledInterval('*'), commuted(scaledInterval('*'))),
  '/': scaledInterval('/'),
};
