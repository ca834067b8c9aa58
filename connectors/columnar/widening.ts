// From the values of one file to the type that holds those of all.
import { nullVector, type Vector } from '../../src/compute/batch.js';
import { castKernel } from '../../src/compute/cast.js';
import { calling } from '../../src/compute/codegen/kernels.js';
import { compileUnary } from '../../src/compute/evaluate.js';
import { type Exact, exact } from '../../src/compute/exact.js';
import type { Zone } from '../../src/compute/time/zone.js';
import { SluiceError } from '../../src/errors.js';
import { type DataType, isCollection, partType, sameType } from '../../src/types/data-type.js';
import { matchFields } from './nested-types.js';

export type Widening = (column: Vector) => Vector;

/** `widensTo(from, to)` must hold. */
export function widening(from: DataType, to: DataType, zone: Zone): Widening {
  if (sameType(from, to)) return (column) => column;
  if (from.kind === 'void') return ({ length }) => nullVector(to, length);
  if (isCollection(from)) {
    const widen = widening(partType(from, 0), partType(to, 0), zone);
    return (column) => ({ ...column, type: to, children: column.children?.map(widen) });
  }
  if (from.kind === 'struct' && to.kind === 'struct') {
    const fields = matchFields(to.fields, from.fields).map((source, index): Widening => {
      const { type } = to.fields[index];
      if (source < 0) return ({ length }) => nullVector(type, length);
      const widen = widening(from.fields[source].type, type, zone);
      return ({ children }) => widen((children as Vector[])[source]);
    });
    return (column) => ({ ...column, type: to, children: fields.map((field) => field(column)) });
  }
  return compileUnary(
    from,
    to,
    from.kind === 'bigint' && to.kind === 'double' ? calling(exactDouble) : castKernel(from, to, zone, 'ansi'),
  );
}

function exactDouble(value: Exact): number {
  if (typeof value === 'number' || exact(BigInt(Number(value))) === value) return Number(value);
  throw new SluiceError(
    'SCHEMA_CONFLICT',
    `${value} would be rounded, since the column is a DOUBLE in another file. Read the files apart.`,
  );
}
