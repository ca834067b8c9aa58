// Computes the TypeScript signature of a function from the `takes` and `gives` of its record.

import type { Value } from '../compute/interop/values.js';
import type { Typing } from '../functions/definition.js';
import { Column, type NameOf, type Operand, type OperandReads, type ReadsOf, type TypeOf } from './column.js';
import type { ValueOfType } from './ddl-types.js';
import type { Derived, Loose } from './row-types.js';

type Lambda = (...parameters: Column<Loose, string, never>[]) => Operand;
type Given = Operand | readonly Given[] | ReadonlyMap<Value, Given> | { readonly [key: string]: Given };

type Accepted<Declared> = Declared extends `${string}: lambda${string}` ? Lambda : Given;
type IsOptional<Declared> = Declared extends `${string}?:${string}` | `${string} = ${string}` ? true : false;
type TakesValues<Declared> = Declared extends `${string} ${'value' | 'constant'}${'' | ` = ${string}`}` ? true : false;

type ParametersOf<Takes> = Takes extends readonly [infer First, ...infer Rest]
  ? First extends `...${string}`
    ? readonly Given[]
    : IsOptional<First> extends true
      ? readonly [Accepted<First>?, ...ParametersOf<Rest>]
      : readonly [Accepted<First>, ...ParametersOf<Rest>]
  : readonly [];

/** The declarations of the arguments after the first. One that repeats stays. */
type Later<Takes> = Takes extends readonly [infer First, ...infer Rest]
  ? First extends `...${string}`
    ? Takes
    : Rest
  : Takes;
type IsName<Takes, Arg> = Takes extends readonly [infer First, ...unknown[]]
  ? Arg extends string | readonly unknown[]
    ? TakesValues<First> extends true
      ? false
      : true
    : false
  : false;

type ReadsOfAll<Takes, Args> = Args extends readonly [infer First, ...infer Rest]
  ? (IsName<Takes, First> extends true ? ReadsOf<First> : OperandReads<First>) | ReadsOfAll<Later<Takes>, Rest>
  : never;

type Common<Args> = Args extends readonly [infer First, ...infer Rest]
  ? Rest extends readonly []
    ? TypeOf<First>
    : Derived<'coalesce', TypeOf<First>, Common<Rest>>
  : Loose;

type Result<Gives extends string, Args extends readonly unknown[], Null> = Gives extends 'first'
  ? Derived<'orNull', TypeOf<Args[0]>>
  : Gives extends 'sum' | 'avg' | 'element' | 'list' | 'text'
    ? Derived<Gives, TypeOf<Args[0]>>
    : Gives extends 'common'
      ? Common<Args>
      : ValueOfType<Gives> | Null;

/** Spark calls an aggregate of one column `sum(total)`. Other names depend on too much. */
type ResultName<Name, Record extends { readonly takes: readonly string[] }, Args> = [
  Record,
  Record['takes']['length'],
  Args,
] extends [{ kind: 'aggregate' }, 1, readonly [infer Only]]
  ? string extends NameOf<Only>
    ? string
    : `${Name & string}(${NameOf<Only>})`
  : string;

export type FunctionOf<Name, Record> =
  Record extends Typing<infer Takes, infer Gives, infer Nulls>
    ? <const Args extends ParametersOf<Takes>>(
        ...args: Args
      ) => Column<
        Result<Gives, Args, [Nulls] extends ['never'] ? never : null>,
        Name extends 'sum' | 'avg' | 'min' | 'max' ? ResultName<Name, Record, Args> : string,
        ReadsOfAll<Takes, Args>
      >
    : never;
