// Reads a DDL string at compile time, so that `'zone INT, total DOUBLE'` gives a typed frame.
import type { Decimal, Flat, Int, Loose } from './row-types.js';

interface ValueTypes {
  void: null;
  boolean: boolean;
  tinyint: Int;
  byte: Int;
  smallint: Int;
  short: Int;
  int: Int;
  integer: Int;
  bigint: bigint;
  long: bigint;
  float: number;
  real: number;
  double: number;
  string: string;
  binary: Uint8Array;
  date: string;
  timestamp: Date;
  timestamp_ltz: Date;
  timestamp_ntz: Date;
}

type Space = ' ' | '\n' | '\t' | '\r';
type Trim<Text extends string> = Text extends `${Space}${infer Rest}`
  ? Trim<Rest>
  : Text extends `${infer Rest}${Space}`
    ? Trim<Rest>
    : Text;

/** The JavaScript type of values of an SQL type. */
export type ValueOfType<Name extends string> =
  Lowercase<Name> extends keyof ValueTypes
    ? ValueTypes[Lowercase<Name>]
    : Lowercase<Name> extends `${'dec' | 'numeric'}${string}`
      ? Decimal
      : Lowercase<Name> extends `array<${infer Element}>`
        ? (ValueOfType<Element> | null)[]
        : Lowercase<Name> extends `interval ${string}`
          ? string
          : Loose;

type Declared<Text extends string> =
  Lowercase<Trim<Text>> extends `${infer Name} not null` ? ValueOfType<Trim<Name>> : ValueOfType<Trim<Text>> | null;

type FieldOf<Text extends string> =
  Trim<Text> extends `\`${infer Name}\`${infer Type}`
    ? Record<Name, Declared<Type>>
    : Trim<Text> extends `${infer Name} ${infer Type}`
      ? Record<Name, Declared<Type>>
      : Loose;

/** Drops `(10, 2)`, whose comma does not end a field. */
type WithoutArguments<
  Text extends string,
  Done extends string = '',
> = Text extends `${infer Head}(${string})${infer Rest}` ? WithoutArguments<Rest, `${Done}${Head}`> : `${Done}${Text}`;

type Fields<Text extends string, Done = unknown> = Text extends `${infer First},${infer Rest}`
  ? Fields<Rest, Done & FieldOf<First>>
  : Done & FieldOf<Text>;

/** The row of a DDL schema. One that is not a literal, or that is beyond this reader, gives a loose row. */
export type RowOf<Ddl extends string> = string extends Ddl
  ? Loose
  : Ddl extends `${string}${'<' | ':' | `\`${string}(${string}\``}${string}`
    ? Loose
    : Flat<Fields<WithoutArguments<Ddl>>>;
