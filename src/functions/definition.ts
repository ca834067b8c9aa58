// A function is one record. The analyzer reads its types from it, and the runtime its kernel.
import type { Reducer } from '../compute/accumulators/accumulator.js';
import type { Kernel } from '../compute/codegen/formula.js';
import type { Datum } from '../compute/datum.js';
import type { Zone } from '../compute/time/zone.js';
import type { DataType } from '../types/data-type.js';

export interface Argument {
  readonly type: DataType;
  readonly nullable: boolean;
  /** Present if the argument is a literal. */
  readonly value?: Datum;
}

export interface Signature {
  /** Each argument is cast to its parameter's type. */
  readonly parameters: readonly DataType[];
  readonly result: DataType;
}

/** A call whose arguments have their parameters' types. */
export interface CallSite {
  readonly args: readonly Argument[];
  readonly result: DataType;
  readonly zone: Zone;
}

/** When the result can be null: if any argument can, only if all can, always, or never. */
export type NullRule = 'any' | 'all' | 'always' | 'never';

interface Definition {
  readonly name: string;
  /** Completes "It takes ..." in the error for wrong types. */
  readonly takes: string;
  readonly nulls: NullRule;
  /** The signature for these arguments, if there is one. */
  resolve(args: readonly Argument[]): Signature | undefined;
  /** How Spark names the result column, where that is not `name(a, b)`. */
  display?(args: readonly string[]): string;
}

export interface ScalarFunction extends Definition {
  kernel(call: CallSite): Kernel;
}

export interface AggregateFunction extends Definition {
  /** The accumulators that the one argument is fed to. */
  reducers(input: DataType): Reducer[];
  /** What the reducers' states are, so that a plan can be typed without compiling them. */
  stateTypes(input: DataType): DataType[];
  /** Makes the result from the states. */
  finish(call: CallSite): Kernel;
}

export function infix(operator: string): (args: readonly string[]) => string {
  return ([left, right]) => `(${left} ${operator} ${right})`;
}
