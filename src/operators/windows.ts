import { setRows } from '../compute/bitmap.js';
import { applied, type Formula, input } from '../compute/codegen/formula.js';
import { compileFormula, keepRows } from '../compute/evaluate.js';
import { type WindowShape, windowsPerTime, windowStart } from '../compute/time/windows.js';
import { expandElements } from './emit.js';
import type { Operator } from './stream.js';

/** Gives each row once for every window that holds its time, with that window's start as a last column. */
export function assignWindows(time: Formula, shape: WindowShape, keepsTimeless: boolean = false): Operator {
  const back = new Float64Array(1);
  const timesOf = compileFormula(time);
  // Apart from the time: a formula over a string is remembered for each entry of its dictionary, whatever `back` is.
  const startsOf = compileFormula(applied(time.type, windowStart(shape, back), [input(time.type, 0)]));
  return expandElements(
    () =>
      function* (element) {
        if (element.kind !== 'batch') {
          yield element;
          return;
        }
        const { length, columns, memory } = element.batch;
        const times = { length, columns: [timesOf(element.batch)], memory };
        for (let slides = 0; slides < windowsPerTime(shape); slides++) {
          back[0] = slides;
          const starts = startsOf(times);
          const all = { length, columns: [...columns, starts] };
          // Every time is in the latest of its windows, so there a null start is a null time.
          const batch =
            starts.validity && !(keepsTimeless && slides === 0) ? keepRows(all, setRows(starts.validity, length)) : all;
          yield { ...element, batch };
        }
      },
  );
}
