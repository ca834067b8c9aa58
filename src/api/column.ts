import { checkText, invalidArgument, isPlainObject } from '../arguments.js';
import type { Value } from '../compute/interop/values.js';
import { SluiceError } from '../errors.js';
import { callSyntax, type Syntax } from '../plan/syntax.js';
import { parseType } from '../types/ddl.js';
import type { ValueOfType } from './ddl-types.js';
import { toLiteral } from './literals.js';
import type { ColumnOf, Derived, Flat, Int, Loose, NameIn, Reads, Unqualified, ValueIn } from './row-types.js';
import { Window, WindowSpec } from './window.js';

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

export type OperandType<O> = O extends Column<infer Type> ? Type : LiteralType<O>;
export type OperandReads<O> = O extends Column<Loose, string, infer Needs> ? Needs : never;

// The same for the arguments of functions, where a string is a name.
export type TypeOf<C> = C extends string ? ColumnOf<C> : OperandType<C>;
export type ReadsOf<C> =
  ItemsOf<[C]> extends infer Item ? (Item extends string ? Reads<Item> : OperandReads<Item>) : never;
export type NameOf<C> = C extends string ? Unqualified<C> : C extends Column<Loose, infer Name> ? Name : string;

/** A Column that reads only what a frame of `Row` has. */
export type Expression<Row> = Column<Loose, string, NameIn<Row>>;

/** Columns, given one by one or in lists. */
export type ColumnList<Row> = readonly (ColumnIn<Row> | readonly ColumnIn<Row>[])[];

type ItemsOf<List extends readonly unknown[]> = List[number] extends infer Item
  ? Item extends readonly unknown[]
    ? Item[number]
    : Item
  : never;
type HasLooseLength<List> = List extends readonly unknown[]
  ? number extends List['length']
    ? true
    : HasLooseLength<List[number]>
  : false;

/** The row that a select list gives. */
export type Selected<Row, List extends readonly unknown[]> =
  true extends HasLooseLength<List>
    ? Loose
    : '*' extends NameOf<ItemsOf<List>>
      ? Flat<Row & Omit<Chosen<Row, ItemsOf<List>>, '*'>>
      : Flat<Chosen<Row, ItemsOf<List>>>;

type Chosen<Row, Item> = { [C in Item as NameOf<C>]: ValueIn<Row, TypeOf<C>> };

export interface NullOrder {
  readonly nulls?: 'first' | 'last';
}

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

  /** Takes the values one by one, or as one list. */
  isin<O extends Operand>(...values: readonly (O | readonly O[])[]): Test<Needs, O> {
    const list = values.flat() as Operand[];
    return new Column({ kind: 'call', name: 'in', args: [this.syntax, ...list.map(valueSyntax)] });
  }

  /** With SQL's wildcards `%` and `_`. */
  like<O extends string | Column>(pattern: O): Test<Needs, O> {
    return call('like', this, pattern);
  }

  /** As `like`, without case. */
  ilike<O extends string | Column>(pattern: O): Test<Needs, O> {
    return call('ilike', this, pattern);
  }

  /** Whether a regular expression in Java's syntax matches anywhere. */
  rlike<O extends string | Column>(pattern: O): Test<Needs, O> {
    return call('rlike', this, pattern);
  }

  contains<O extends Operand>(other: O): Test<Needs, O> {
    return call('contains', this, other);
  }

  startswith<O extends Operand>(other: O): Test<Needs, O> {
    return call('startswith', this, other);
  }

  endswith<O extends Operand>(other: O): Test<Needs, O> {
    return call('endswith', this, other);
  }

  /** Positions count from 1. */
  substr<O extends number | Column>(start: O, length: O): Column<string | null, string, Needs | OperandReads<O>> {
    return call('substr', this, start, length);
  }

  isNaN(): Column<boolean, string, Needs> {
    return call('isnan', this);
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

  bitwiseAND<O extends Operand>(other: O): Sum<Type, Needs, O> {
    return call('&', this, other);
  }

  bitwiseOR<O extends Operand>(other: O): Sum<Type, Needs, O> {
    return call('|', this, other);
  }

  bitwiseXOR<O extends Operand>(other: O): Sum<Type, Needs, O> {
    return call('^', this, other);
  }

  /** To a type as DDL spells it, such as `'decimal(10, 2)'`. A value that does not fit fails the query. */
  cast<To extends string>(type: To): Column<ValueOfType<To> | null, Name, Needs> {
    return new Column({ kind: 'cast', operand: this.syntax, type: parseType(checkText('A type', type)) });
  }

  /** As `cast`, but a value that does not fit gives null. */
  try_cast<To extends string>(type: To): Column<ValueOfType<To> | null, Name, Needs> {
    return new Column({ kind: 'cast', operand: this.syntax, type: parseType(checkText('A type', type)), orNull: true });
  }

  /** An array's element, counted from 0, or a map's value. */
  getItem<O extends Operand>(key: O): Column<Derived<'element', Type>, string, Needs | OperandReads<O>> {
    return call('getitem', this, key);
  }

  /** A field of a struct. `F.col('window.start')` is the same as `F.col('window').getField('start')`. */
  getField(name: string): Column<Loose, string, Needs> {
    return new Column({ kind: 'field', operand: this.syntax, name: checkText('A field name', name) });
  }

  /** Names the result. A generator such as `posexplode` takes a name for each of its columns. */
  alias<Alias extends string>(name: Alias): Column<Type, Alias, Needs>;
  alias<Alias extends string>(...names: readonly Alias[]): Column<Loose, Alias, Needs>;
  alias(...names: readonly string[]): Column {
    return new Column({
      kind: 'alias',
      operand: this.syntax,
      names: [names[0], ...names.slice(1)].map((name) => checkText('An alias', name)),
    });
  }

  /** Computes an aggregate or a function such as `rank` over the rows of a window. */
  over<Reads extends string = never>(
    window: WindowSpec<Reads> = Window.partitionBy(),
  ): Column<Type, string, Needs | Reads> {
    if (!(window instanceof WindowSpec))
      throw invalidArgument('A window', 'made with Window.partitionBy or Window.orderBy', window);
    return new Column({ kind: 'over', operand: this.syntax, window: window.syntax });
  }

  /** Adds a branch to `F.when`. */
  when<C extends Column, V extends Operand>(
    condition: C,
    value: V,
  ): Column<Derived<'either', Type, OperandType<V>>, string, Needs | OperandReads<C | V>> {
    return this.#branch('when', [expression('A condition', condition), value]);
  }

  /** The value of `F.when` where no condition is true, which is null otherwise. */
  otherwise<V extends Operand>(
    value: V,
  ): Column<Derived<'either', Type, OperandType<V>>, string, Needs | OperandReads<V>> {
    return this.#branch('otherwise', [value]);
  }

  /** For `orderBy`: ascending, with nulls first unless told otherwise. */
  asc({ nulls = 'first' }: NullOrder = {}): Column<Type, Name, Needs> {
    return new Column({ kind: 'order', operand: this.syntax, descending: false, nullsFirst: comesFirst(nulls) });
  }

  /** For `orderBy`: descending, with nulls last unless told otherwise. */
  desc({ nulls = 'last' }: NullOrder = {}): Column<Type, Name, Needs> {
    return new Column({ kind: 'order', operand: this.syntax, descending: true, nullsFirst: comesFirst(nulls) });
  }

  asc_nulls_first(): Column<Type, Name, Needs> {
    return this.asc();
  }

  asc_nulls_last(): Column<Type, Name, Needs> {
    return this.asc({ nulls: 'last' });
  }

  desc_nulls_first(): Column<Type, Name, Needs> {
    return this.desc({ nulls: 'first' });
  }

  desc_nulls_last(): Column<Type, Name, Needs> {
    return this.desc();
  }

  #branch(method: string, added: readonly Operand[]): Column<Loose, Loose> {
    const { syntax } = this;
    if (syntax.kind === 'call' && syntax.name === 'case' && syntax.args.length % 2 === 0)
      return new Column(callSyntax('case', ...syntax.args, ...added.map(valueSyntax)));
    throw new SluiceError('INVALID_ARGUMENT', `${method} must follow F.when, and no otherwise.`);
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
  return new Column(callSyntax(name, ...args.map(valueSyntax)));
}

/** @internal For where a string is a value. */
export function valueSyntax(value: unknown): Syntax {
  if (value instanceof Column) return (value as Column).syntax;
  if (Array.isArray(value)) return callSyntax('array', ...value.map(valueSyntax));
  const entries =
    value instanceof Map
      ? [...(value as Map<unknown, unknown>)]
      : isPlainObject(value)
        ? Object.entries(value)
        : undefined;
  return entries ? callSyntax('map', ...entries.flat().map(valueSyntax)) : toLiteral(value);
}

/** @internal */
export function toColumn(column: string | Column): Column<Loose, Loose> {
  if (column instanceof Column) return column;
  if (typeof column !== 'string')
    throw invalidArgument('A column', 'a Column or a name (wrap a value in F.lit)', column);
  if (column === '*') return new Column({ kind: 'star' });
  return new Column(column.endsWith('.*') ? { kind: 'star', of: column.slice(0, -2) } : { kind: 'name', text: column });
}

/** @internal For where a string is a column's name. */
export function toSyntax(column: string | Column): Syntax {
  return toColumn(column).syntax;
}

/** @internal For columns that may be given one by one or as a list. */
export function listSyntax(columns: readonly (string | Column | readonly (string | Column)[])[]): Syntax[] {
  return columns.flat().map(toSyntax);
}

/** @internal */
export function expression(what: string, column: unknown): Column {
  if (column instanceof Column) return column;
  throw invalidArgument(what, "a Column, such as F.col('total').gt(0) or F.lit(1)", column);
}
