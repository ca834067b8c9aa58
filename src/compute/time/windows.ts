// Tumbling and sliding windows.

import { type Kernel, withWhole } from '../codegen/formula.js';
import { addExact, type Exact, remainderExact } from '../exact.js';
import { flooredTimes, type Flooring } from '../whole/times.js';

/** In microseconds. Windows start at `offset` from 1970, and every `slide` before and after that. */
export interface WindowShape {
  readonly size: number;
  readonly slide: number;
  readonly offset: number;
}

/** The most windows that one time can lie in. */
export function windowsPerTime({ size, slide }: WindowShape): number {
  return Math.ceil(size / slide);
}

/** The start of the window that is `back` slides before the latest to hold a time; null if that one does not hold it. */
export function windowStart({ size, slide, offset }: WindowShape, back: Float64Array): Kernel {
  const slowly = (time: Exact): number => Number(remainderExact(addExact(time, -offset), slide));
  const byRow: Kernel = (program, [evaluate], type) => {
    const time = evaluate();
    const [length, step] = [program.bind(size), program.bind(slide)];
    const since = `${time.value} - ${program.bind(offset)}`;
    const safe = `${time.value} > -4e15 && ${time.value} < 4e15`;
    const into = program.variable(
      'into',
      `${safe} ? ${since} - Math.floor((${since}) / ${step}) * ${step} : (${program.bind(slowly)}(${time.value}) + ${step}) % ${step}`,
    );
    program.line(`${into} += ${program.bind(back)}[0] * ${step};`);
    return {
      type,
      isNull: program.variable('isNull', `${time.isNull} || ${into} >= ${length}`),
      value: program.variable(
        'start',
        `${safe} ? ${time.value} - ${into} : ${program.bind(addExact)}(${time.value}, -${into})`,
      ),
    };
  };
  if (size !== slide) return byRow;
  const flooring: Flooring = {
    gridAt: () => ({ from: -Infinity, to: Infinity, through: offset, unit: slide }),
    floor: (time) => addExact(time, -((slowly(time) + slide) % slide)),
  };
  return withWhole(byRow, ([times], _length, _type, memory) => flooredTimes(times, flooring, memory));
}
