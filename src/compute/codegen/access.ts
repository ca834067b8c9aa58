// The code that reads a `Scalar` from a vector, and writes one to a new vector.
import { type DataType, isNested } from '../../types/data-type.js';
import { FRESH_MEMORY } from '../batch-memory.js';
import { layoutOf, strideOf, vector } from '../batch.js';
import { fullBitmap } from '../bitmap.js';
import { ByteBuffer, Span } from '../bytes.js';
import { datumAt, toDatum } from '../datum.js';
import { readWords, writeWords } from '../exact.js';
import type { Program } from './program.js';

/** Code for one row's value. Both parts are cheap to repeat, and `value` means nothing where `isNull` holds. */
export interface Operand {
  readonly type: DataType;
  readonly value: string;
  readonly isNull: string;
}

/** The `isNull` of an operand that is known to have a value. */
export const NEVER = 'false';

/** What a variable holds until it has a value: of the right kind, so that V8 keeps it unboxed. */
export function placeholder(type: DataType): string {
  const layout = layoutOf(type);
  return layout === 'bit' ? 'false' : layout === 'bytes' || isNested(type) ? 'null' : '0';
}

export function nullTest(program: Program, source: string, row: string): string {
  const validity = program.hoist('validity', `${source}.validity`);
  return `(${validity} !== null && (${validity}[${row} >> 3] & (1 << (${row} & 7))) === 0)`;
}

/** Reads row `row` of the vector `source`, which must be the same for the whole call. */
export function load(program: Program, type: DataType, source: string, row: string): Operand {
  const isNull = program.variable('isNull', nullTest(program, source, row));
  if (isNested(type)) {
    // Made only if it is read, which a test for null does not.
    const made = program.variable('nested', 'null');
    return {
      type,
      isNull,
      value: `(${made} ??= ${program.bind(datumAt)}(${program.hoist('vector', source)}, ${row}))`,
    };
  }
  const values = program.hoist('values', `${source}.values`);
  const operand = (code: string): Operand => ({ type, isNull, value: program.variable('value', code) });
  switch (layoutOf(type)) {
    case 'bit':
      return operand(`(${values}[${row} >> 3] & (1 << (${row} & 7))) !== 0`);
    case 'int64': {
      // The high word says whether the value is a safe integer.
      const high = program.variable('high', `${values}[(${row} << 1) | 1]`);
      const safe = `${high} * 4294967296 + (${values}[${row} << 1] >>> 0)`;
      return operand(
        `${high} > -0x200000 && ${high} < 0x200000 ? ${safe} : ${program.bind(readWords)}(${values}, 2 * ${row}, 2)`,
      );
    }
    case 'int128':
      return operand(`${program.bind(readWords)}(${values}, 4 * ${row}, 4)`);
    case 'bytes': {
      const offsets = program.hoist('offsets', `${source}.offsets`);
      const span = program.hoist('span', `new ${program.bind(Span)}(${values})`);
      program.line(`${span}.start = ${offsets}[${row}]; ${span}.end = ${offsets}[${row} + 1];`);
      return { type, isNull, value: span };
    }
    default:
      return operand(`${values}[${row}]`);
  }
}

/** The code for an operand as a `Datum`. */
export function datumCode(program: Program, { type, value, isNull }: Operand): string {
  const datum = layoutOf(type) === 'bytes' ? `${program.bind(toDatum)}(${value}, ${program.bind(type)})` : value;
  return isNull === NEVER ? datum : `(${isNull} ? null : ${datum})`;
}

/** The operand for the `Datum` in a variable. */
export function scalarCode(program: Program, type: DataType, datum: string): Operand {
  const isNull = program.variable('isNull', `${datum} === null`);
  const scalar =
    type.kind === 'string'
      ? `${program.hoist('text', `new ${program.bind(ByteBuffer)}()`)}.clear().appendText(${datum})`
      : type.kind === 'binary'
        ? `new ${program.bind(Span)}(${datum})`
        : datum;
  return { type, isNull, value: program.variable('value', `${isNull} ? ${placeholder(type)} : ${scalar}`) };
}

/** A new vector of `length` flat values, which the loop fills in order. */
export class Output {
  private readonly validity: string;
  private readonly hasNulls: string;
  private readonly values: string;
  private readonly offsets: string | undefined;

  constructor(
    private readonly program: Program,
    private readonly type: DataType,
    /** Code for the `BatchMemory` that it may use, if there is any. */
    memory: string = 'undefined',
  ) {
    const layout = layoutOf(type);
    this.validity = program.hoist('validity', `${program.bind(fullBitmap)}(length)`);
    this.hasNulls = program.carry('hasNulls', 'false');
    if (layout === 'bytes') {
      this.values = program.hoist('text', `new ${program.bind(ByteBuffer)}(8 * length)`);
      this.offsets = program.hoist('offsets', 'new Int32Array(length + 1)');
    } else {
      const room = layout === 'bit' ? 'undefined' : memory;
      this.values = program.hoist('values', `(${room} ?? ${program.bind(FRESH_MEMORY)}).allocate('${layout}', length)`);
    }
  }

  store({ value, isNull }: Omit<Operand, 'type'>): void {
    const { program, validity } = this;
    const markNull = `{ ${validity}[row >> 3] &= ~(1 << (row & 7)); ${this.hasNulls} = true; }`;
    program.line(isNull === NEVER ? this.write(value) : `if (${isNull}) ${markNull} else ${this.write(value)}`);
    if (this.offsets) program.line(`${this.offsets}[row + 1] = ${this.values}.end;`);
  }

  /** Makes the vector the program's result. */
  finish(): void {
    const { program } = this;
    const values = this.offsets ? `${this.values}.view()` : this.values;
    const parts = [
      program.bind(this.type),
      'length',
      values,
      `fromLoop ? ${this.validity} : null`,
      this.offsets ?? 'null',
    ];
    program.line(`return ${this.hasNulls};`);
    program.returns(`${program.bind(vector)}(${parts.join(', ')})`);
  }

  private write(value: string): string {
    const layout = layoutOf(this.type);
    const stride = strideOf(layout);
    if (layout === 'bit') return `${this.values}[row >> 3] |= (${value} ? 1 : 0) << (row & 7);`;
    if (layout === 'bytes') return `${this.values}.append(${value}.bytes, ${value}.start, ${value}.end);`;
    if (stride === 1) return `${this.values}[row] = ${value};`;
    const general = `${this.program.bind(writeWords)}(${this.values}, ${stride} * row, ${stride}, ${value});`;
    if (stride === 4) return general;
    // Spelt out, since V8 boxes the value wherever it does not inline the call.
    const words = `${this.values}[row << 1] = ${value}; ${this.values}[(row << 1) | 1] = Math.floor(${value} * ${2 ** -32});`;
    return `{ if (typeof ${value} === 'number') { ${words} } else ${general} }`;
  }
}
