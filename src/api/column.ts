import type { Syntax } from '../plan/syntax.js';
import { parseType } from '../types/ddl.js';
import { checkText, invalidArgument } from './arguments.js';
import type { ValueOfType } from './ddl-types.js';
import type { ColumnOf, Derived, Flat, Int, Loose, NameIn, Reads, Unqualified, ValueIn } from './row-types.js';
import { toLiteral, type Value } from './values.js';

/** The other side of an operator. A string here is a literal, not a column's name. */
export type Operand = Column | Value;

/** A column of a frame of `Row`, or its name. */
export type ColumnIn<Row> = NameIn<Row> | Column<Loose, string, NameIn<Row>>;

export type LiteralType<V> = V extends number
  ? number extends V
    ? Loose
    : `${V}` extends `${bigint}`
      ? Int
      : number
  : V extends string
    ? string
    : V extends bigint
      ? bigint
      : V extends boolean
        ? boolean
        : V;

type OperandType<O> = O extends Column<infer Type> ? Type : LiteralType<O>;
type OperandReads<O> = O extends Column<Loose, string, infer Needs> ? Needs : never;

// The same for the arguments of functions, where a string is a name.
export type TypeOf<C> = C extends string ? ColumnOf<C> : OperandType<C>;
export type ReadsOf<C> = C extends string ? Reads<C> : OperandReads<C>;
export type NameOf<C> = C extends string ? Unqualified<C> : C extends Column<Loose, infer Name> ? Name : string;

/** The row that a select list gives. */
export type Selected<Row, List extends readonly unknown[]> = number extends List['length']
  ? Loose
  : '*' extends NameOf<List[number]>
    ? Flat<Row & Chosen<Row, Exclude<List[number], '*'>>>
    : Flat<Chosen<Row, List[number]>>;
type Chosen<Row, Item> = { [C in Item as NameOf<C>]: ValueIn<Row, TypeOf<C>> };

type Test<Needs extends string, O = never> = Column<boolean | null, string, Needs | OperandReads<O>>;
type Sum<Type, Needs extends string, O> = Column<
  Derived<'arithmetic', Type, OperandType<O>>,
  string,
  Needs | OperandReads<O>
>;

/**
 * An expression over the columns of a frame. It means nothing until a frame uses it.
 *
 * The type parameters are for the compiler's own use: the type of its values, the name of the result, and the names
 * that it reads. Write plain `Column` in annotations.
 */
export class Column<out Type = Loose, out Name extends string = string, out Needs extends string = Loose> {
  /** Only the compiler sees this. */
  declare readonly compileTime?: { readonly type: Type; readonly name: Name; readonly needs: Needs };
  /** @internal */
  readonly syntax: Syntax;

  /** @internal */
  constructor(syntax: Syntax) {
    this.syntax = syntax;
  }

  eq<O extends Operand>(other: O): Test<Needs, O> {
    return call('=', this, other);
  }

  ne<O extends Operand>(other: O): Test<Needs, O> {
    return this.eq(other).not();
  }

  /** As `eq`, but two nulls are equal, and the result is never null. */
  eqNullSafe<O extends Operand>(other: O): Test<Needs, O> {
    return call('<=>', this, other);
  }

  lt<O extends Operand>(other: O): Test<Needs, O> {
    return call('<', this, other);
  }

  le<O extends Operand>(other: O): Test<Needs, O> {
    return call('<=', this, other);
  }

  gt<O extends Operand>(other: O): Test<Needs, O> {
    return call('>', this, other);
  }

  ge<O extends Operand>(other: O): Test<Needs, O> {
    return call('>=', this, other);
  }

  /** Both bounds are included. */
  between<L extends Operand, H extends Operand>(low: L, high: H): Test<Needs, L | H> {
    return call('and', this.ge(low), this.le(high));
  }

  isin<O extends readonly Operand[]>(...values: O): Test<Needs, O[number]> {
    return call('in', this, ...values);
  }

  isNull(): Column<boolean, string, Needs> {
    return call('isnull', this);
  }

  isNotNull(): Column<boolean, string, Needs> {
    return call('isnotnull', this);
  }

  and<O extends Operand>(other: O): Test<Needs, O> {
    return call('and', this, other);
  }

  or<O extends Operand>(other: O): Test<Needs, O> {
    return call('or', this, other);
  }

  not(): Test<Needs> {
    return call('not', this);
  }

  plus<O extends Operand>(other: O): Sum<Type, Needs, O> {
    return call('+', this, other);
  }

  minus<O extends Operand>(other: O): Sum<Type, Needs, O> {
    return call('-', this, other);
  }

  multiply<O extends Operand>(other: O): Sum<Type, Needs, O> {
    return call('*', this, other);
  }

  /** Never an integer division: the result is a DOUBLE, or a DECIMAL of decimals. */
  divide<O extends Operand>(
    other: O,
  ): Column<Derived<'divide', Type, OperandType<O>>, string, Needs | OperandReads<O>> {
    return call('/', this, other);
  }

  /** The remainder, with the sign of this column. */
  mod<O extends Operand>(other: O): Sum<Type, Needs, O> {
    return call('%', this, other);
  }

  /** To a type as DDL spells it, such as `'decimal(10, 2)'`. A value that does not fit fails the query. */
  cast<To extends string>(type: To): Column<ValueOfType<To> | null, Name, Needs> {
    return new Column({ kind: 'cast', operand: this.syntax, type: parseType(checkText('A type', type)) });
  }

  /** A field of a struct. `F.col('window.start')` is the same as `F.col('window').getField('start')`. */
  getField(name: string): Column<Loose, string, Needs> {
    return new Column({ kind: 'field', operand: this.syntax, name: checkText('A field name', name) });
  }

  alias<Alias extends string>(name: Alias): Column<Type, Alias, Needs> {
    return new Column({ kind: 'alias', operand: this.syntax, name: checkText('An alias', name) });
  }

  /** For `orderBy`: ascending, with nulls first unless told otherwise. */
  asc({ nulls = 'first' }: { nulls?: 'first' | 'last' } = {}): Column<Type, Name, Needs> {
    return new Column({ kind: 'order', operand: this.syntax, descending: false, nullsFirst: comesFirst(nulls) });
  }

  /** For `orderBy`: descending, with nulls last unless told otherwise. */
  desc({ nulls = 'last' }: { nulls?: 'first' | 'last' } = {}): Column<Type, Name, Needs> {
    return new Column({ kind: 'order', operand: this.syntax, descending: true, nullsFirst: comesFirst(nulls) });
  }

  /** Stops `column > 5` and `column + 1`, which JavaScript would evaluate to nonsense. */
  valueOf(): never {
    throw invalidArgument('An operator on a Column', 'a method such as gt or plus', 'a JavaScript operator');
  }
}

function comesFirst(nulls: string): boolean {
  if (nulls !== 'first' && nulls !== 'last') throw invalidArgument('nulls', "'first' or 'last'", nulls);
  return nulls === 'first';
}

/** @internal */
export function call(name: string, ...args: readonly Operand[]): Column<Loose, Loose> {
  return new Column({
    kind: 'call',
    name,
    args: args.map((arg) => (arg instanceof Column ? arg.syntax : toLiteral(arg))),
  });
}

/** @internal */
export function toColumn(column: string | Column): Column<Loose, Loose> {
  if (column instanceof Column) return column;
  if (typeof column === 'string') return new Column({ kind: 'name', text: column });
  throw invalidArgument('A column', 'a Column or a name (wrap a value in F.lit)', column);
}

/** @internal */
export function toSyntax(column: string | Column): Syntax {
  return toColumn(column).syntax;
}
