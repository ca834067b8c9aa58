// The shapes of the functions that take doubles and give one.
import { calling } from '../../compute/codegen/kernels.js';
import { type CallSite, type Declared, scalar, type ScalarFunction } from '../definition.js';

/** Spark names the columns of most such functions in capitals. */
export function inCapitals(args: readonly string[], { name }: CallSite): string {
  return `${name.toUpperCase()}(${args.join(', ')})`;
}

export function ofNothing(value: number): Declared<ScalarFunction, [], 'double', 'never'> {
  return scalar({
    takes: [],
    gives: 'double',
    nulls: 'never',
    display: inCapitals,
    kernel: () => calling(() => value),
  });
}

export function ofDouble(compute: (x: number) => number): Declared<ScalarFunction, ['x: double'], 'double', 'any'> {
  return scalar({
    takes: ['x: double'],
    gives: 'double',
    nulls: 'any',
    display: inCapitals,
    kernel: () => calling(compute),
  });
}
