// Calls a user's function for each row. Each has a loop of its own, in which V8 can inline it and leave numbers unboxed.
import type { DataType } from '../types/data-type.js';
import { allocate, type Batch, layoutOf, type Values, type Vector, vector } from './batch.js';
import { fullBitmap, isValid } from './bitmap.js';
import { nullTest } from './codegen/access.js';
import { Program } from './codegen/program.js';
import { isStoredAsIs, valueReader } from './interop/values.js';
import type { PlainFunction } from './user-code.js';

/** For the types that are stored as JavaScript has them, the test that a number is one of the type. */
const FITS: Partial<Record<DataType['kind'], string>> = {
  tinyint: '(result << 24) >> 24 === result',
  smallint: '(result << 16) >> 16 === result',
  int: '(result | 0) === result',
  float: 'true',
  double: 'true',
};

export const isPromise = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';

/** The results of one batch. Numbers that need no conversion go straight to their place, and the others are listed. */
export class Results {
  readonly numbers: Values;
  readonly otherRows: number[] = [];
  readonly others: unknown[] = [];

  constructor(
    private readonly type: DataType,
    private readonly length: number,
  ) {
    this.numbers = FITS[type.kind] ? allocate(layoutOf(type), length) : new Uint8Array(0);
  }

  /** All of them, given the others as a vector. */
  joinedWith(converted: Vector): Vector {
    const { numbers, otherRows, length } = this;
    if (otherRows.length === length) return converted;
    const validity = converted.validity && fullBitmap(length);
    otherRows.forEach((row, index) => {
      if (validity && !isValid(converted.validity, index)) validity[row >> 3] &= ~(1 << (row & 7));
      else numbers[row] = converted.values[index];
    });
    return vector(this.type, length, numbers, validity);
  }
}

/** Goes on from row `first` until a call gives a promise or throws. It returns the row after the last that it called. */
export type RowCaller = (
  call: PlainFunction,
  inputs: Batch,
  first: number,
  results: Results,
  onThrow: (row: number, cause: unknown) => void,
) => number;

export function compileRowCaller(argTypes: readonly DataType[], resultType: DataType): RowCaller {
  const program = new Program();
  const [length, numbers, otherRows, others] = [
    'inputs.length',
    'results.numbers',
    'results.otherRows',
    'results.others',
  ].map((code) => program.hoist('part', code));
  program.block(`for (let row = first; row < ${length}; row++)`, () => {
    const args = argTypes.map((type, index) => {
      const column = `inputs.columns[${index}]`;
      if (!isStoredAsIs(type)) {
        const read = program.hoist('read', `${program.bind(valueReader)}(${column})`);
        return { isNull: undefined, value: program.variable('value', `${read}(row)`) };
      }
      return { isNull: nullTest(program, column, 'row'), value: `${program.hoist('values', `${column}.values`)}[row]` };
    });
    const anyNull = args.flatMap(({ isNull }) => isNull ?? []).join(' || ') || 'false';
    const nullable = args.map(({ isNull, value }) => (isNull ? `${isNull} ? null : ${value}` : value));
    const fits = FITS[resultType.kind];
    const callWith = (values: readonly string[]): void => {
      program.line(`let result; try { result = call(${values.join()}); }`);
      program.line('catch (cause) { onThrow(row, cause); return row + 1; }');
      if (fits) program.line(`if (typeof result === 'number' && ${fits}) { ${numbers}[row] = result; continue; }`);
      program.line(`${otherRows}.push(row); ${others}.push(result);`);
      program.line(`if (${program.bind(isPromise)}(result)) return row + 1;`);
    };
    // Two calls, since a value that may be either null or a number is boxed.
    program.block(`if (${anyNull})`, () => callWith(nullable));
    program.block('else', () => callWith(args.map(({ value }) => value)));
  });
  program.line(`return ${length};`);
  return program.compile('callRows', 'call, inputs, first, results, onThrow');
}
