// The compile-time side of the API: how column names and types follow a query. Nothing here exists at run time.

/** The row of a frame whose schema the compiler does not know. Any column may be named, and none needs a cast. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- only `any` makes a value usable without a cast
export type Loose = any;

declare const sqlType: unique symbol;

// These are ordinary numbers and strings. The optional mark tells the compiler that the sum of an INT is a `bigint`.
/** A TINYINT, SMALLINT or INT. */
export type Int = number & { readonly [sqlType]?: 'int' };
/** A DECIMAL, such as `'12.50'`. */
export type Decimal = string & { readonly [sqlType]?: 'decimal' };

/** What a `Column` knows of its type before it meets a frame: a value type, or a recipe over the frame's columns. */
export interface ColumnOf<Name extends string> {
  readonly recipe: 'column';
  readonly name: Name;
}

export interface Derived<Rule extends RuleName, Left, Right = Left> {
  readonly recipe: Rule;
  readonly left: Left;
  readonly right: Right;
}

type RuleName =
  'sum' | 'avg' | 'orNull' | 'arithmetic' | 'divide' | 'coalesce' | 'either' | 'element' | 'list' | 'text';
type IsLoose<T> = 0 extends 1 & T ? true : false;
type HasLooseNames<Row> = string extends keyof Row ? true : false;
type Marked<T> = typeof sqlType extends keyof T ? true : false;
type Family<T> = T extends null
  ? never
  : T extends bigint
    ? 'bigint'
    : Marked<T> extends false
      ? 'double'
      : T extends number
        ? 'int'
        : 'decimal';
type Widest<F> = 'double' extends F ? number : 'decimal' extends F ? Decimal : 'bigint' extends F ? bigint : Int;

interface Rules<A, B> {
  sum: Widest<Family<A> | 'bigint'> | null;
  avg: ('decimal' extends Family<A> ? Decimal : number) | null;
  orNull: A | null;
  either: ([A | B] extends [number | bigint | Decimal | null] ? Common<A, B> : A | B) | null;
  element:
    (A extends readonly (infer Element)[] ? Element : A extends Map<unknown, infer Value> ? Value : never) | null;
  list: A[] | null;
  text:
    | (A extends readonly unknown[] ? Loose[] : A extends Uint8Array ? A | string : A extends null ? never : string)
    | null;
  arithmetic: [A | B] extends [number | bigint | Decimal | null] ? Widest<Family<A | B>> | null : Loose;
  divide: (Widest<Family<A | B>> extends string ? Decimal : number) | null;
  coalesce: ([A | B] extends [number | bigint | Decimal | null] ? Common<A, B> : NonNullable<A | B>) | (A & B & null);
}
type Common<A, B> = [A | B] extends [string | null] ? NonNullable<A | B> : Widest<Family<A | B>>;
type Apply<Rule extends RuleName, A, B> = IsLoose<A | B> extends true ? Loose : Rules<A, B>[Rule];

/** The type of a column's values in a frame of `Row`. */
export type ValueIn<Row, Type> =
  IsLoose<Type> extends true
    ? Loose
    : [Type] extends [ColumnOf<infer Name>]
      ? Name extends keyof Row
        ? Row[Name]
        : Loose
      : [Type] extends [Derived<infer Rule, infer Left, infer Right>]
        ? Apply<Rule, ValueIn<Row, Left>, ValueIn<Row, Right>>
        : Type;

/** The names that a frame of `Row` accepts. Those with a dot are qualified by an alias, and are not checked. */
export type NameIn<Row> = (keyof Row & string) | '*' | `${string}.${string}`;

/** One column's name, or a list of them. */
export type Names<Row> = (keyof Row & string) | readonly (keyof Row & string)[];

/** Refuses the keys of an object that are not among `Known`, unless the compiler does not know them. */
export type OnlyKeys<Given, Known> = string extends keyof Given ? unknown : Record<Exclude<keyof Given, Known>, never>;

/** The column that a name reads, for checking; none if the name is not known at compile time. */
export type Reads<Name extends string> = string extends Name ? never : Name;

/** The name of the result when `Name` is selected. */
export type Unqualified<Name extends string> = Name extends `${string}.${string}` ? string : Name;

export type Flat<T> = HasLooseNames<T> extends true ? Loose : { [Key in keyof T]: T[Key] };
export type Nullable<Row> = HasLooseNames<Row> extends true ? Loose : { [Key in keyof Row]: Row[Key] | null };
export type Merge<Row, Added> = Flat<Omit<Row, keyof Added> & Added>;
export type Without<Row, Name extends string> = string extends Name ? Loose : Flat<Omit<Row, Name>>;
export type Renamed<Row, From extends string, To extends string> = string extends From
  ? Loose
  : Merge<Omit<Row, From>, Record<To, ValueIn<Row, ColumnOf<From>>>>;

export type RenamedAll<Row, Names> = Flat<{
  [Key in keyof Row as Key extends keyof Names ? Names[Key] & string : Key]: Row[Key];
}>;

/** The compiler does not know the order of a row's columns, so it knows only the new names. */
export type Positional<Names extends readonly string[]> = Flat<Record<Names[number], Loose>>;

export type Filled<Row, Name> = Flat<{ [Key in keyof Row]: Key extends Name ? NonNullable<Row[Key]> : Row[Key] }>;

/** The columns of either, where those that one lacks can be null. */
export type Padded<Row, Other> = Flat<{
  [Key in keyof Row | keyof Other]:
    (Key extends keyof Row ? Row[Key] : null) | (Key extends keyof Other ? Other[Key] : null);
}>;

/** The columns of both, where those that share a name share a type. */
export type Unioned<Row, Other> = Flat<{
  [Key in keyof Row]: Key extends keyof Other ? Row[Key] | Other[Key] : Row[Key];
}>;

type Outer = 'full' | 'outer' | 'full_outer' | 'fullouter';
type Left = 'left' | 'left_outer' | 'leftouter';
type Right = 'right' | 'right_outer' | 'rightouter';
type Filtering = 'semi' | 'left_semi' | 'leftsemi' | 'anti' | 'left_anti' | 'leftanti';
export type JoinHow = 'inner' | 'cross' | Outer | Left | Right | Filtering;

export type Joined<Row, Other, How extends JoinHow> = How extends Filtering
  ? Row
  : Merge<How extends Outer | Left ? Nullable<Other> : Other, How extends Outer | Right ? Nullable<Row> : Row>;
