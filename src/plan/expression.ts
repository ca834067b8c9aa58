// Resolved expressions: every column is known by its identity, and every node has a type.
import { castGivesNulls, type CastMode } from '../compute/cast.js';
import { keyText } from '../compute/datum-order.js';
import type { Datum } from '../compute/datum.js';
import type { Udf } from '../compute/user-code.js';
import { BOOLEAN, type DataType, type Field, sameType } from '../types/data-type.js';
import { chained } from './chains.js';
import type { Plan } from './logical.js';

/** A column of a plan. Its `id` tells it from others of the same name, and stays with it as it is passed on. */
export interface Attribute extends Field {
  readonly id: number;
  /** The name given to its frame by `alias`. */
  readonly qualifier?: string;
  /** A key that a join on names has merged. Only a qualified name finds it, and `*` leaves it out. */
  readonly hidden?: boolean;
}

interface Typed {
  readonly type: DataType;
  readonly nullable: boolean;
  /** Its value, where a function needs that to be constant. */
  readonly value?: Datum;
  /** What column names call it, if the analyzer has rewritten what the user wrote. */
  readonly label?: string;
}

export interface ColumnRef extends Attribute, Typed {
  readonly kind: 'column';
}

export interface Literal extends Typed {
  readonly kind: 'literal';
  readonly value: Datum;
}

export interface Cast extends Typed {
  readonly kind: 'cast';
  readonly args: readonly [Expr];
  /** Added by the analyzer, and so left out of column names. */
  readonly implicit: boolean;
  readonly mode: CastMode;
}

export interface Call extends Typed {
  readonly kind: 'call' | 'aggregate';
  readonly name: string;
  readonly args: readonly Expr[];
  /** Made with ANSI mode off. */
  readonly legacy?: boolean;
  /** For an aggregate: whether it sees each value once, and whether a last argument says which rows it sees. */
  readonly distinct?: boolean;
  readonly filtered?: boolean;
}

/** Its first argument says whether it is there, and the others are its fields, which are null where it is not. */
export interface Struct extends Typed {
  readonly kind: 'struct';
  readonly args: readonly Expr[];
}

export interface FieldRef extends Typed {
  readonly kind: 'field';
  readonly args: readonly [Expr];
  readonly name: string;
  readonly index: number;
}

export interface Variable extends Typed {
  readonly kind: 'variable';
  readonly id: number;
  readonly name: string;
}

/** Its one argument is its body. */
export interface Lambda extends Typed {
  readonly kind: 'lambda';
  readonly variables: readonly Variable[];
  readonly args: readonly [Expr];
}

/** The row's unique number, or the query's time. */
export interface Reading extends Typed {
  readonly kind: 'reading';
  readonly name: 'row' | 'clock';
}

/** A bit for each argument, set in the groups of a rollup or cube that span all its values. */
export interface GroupingBits extends Typed {
  readonly kind: 'grouping';
  readonly name: string;
  readonly args: readonly Expr[];
}

/** One end of a window's frame. An offset counts rows, or is a distance in the sort key. */
export type FrameBound<Offset> =
  { readonly kind: 'unbounded' | 'current' } | { readonly kind: 'preceding' | 'following'; readonly offset: Offset };

export interface Frame<Offset = Literal> {
  readonly unit: 'rows' | 'range';
  readonly start: FrameBound<Offset>;
  readonly end: FrameBound<Offset>;
}

/** An aggregate or analytic function over the rows around each row. Its arguments count as this expression's own. */
export interface Over extends Typed {
  readonly kind: 'over';
  readonly call: Call;
  readonly partitionBy: readonly Expr[];
  readonly orderBy: readonly SortKey[];
  readonly frame: Frame;
}

/** An element that a generator makes a row of, or its position. Those with one `id` come from the same rows. */
export interface Generated extends Typed {
  readonly kind: 'generated';
  readonly id: number;
  readonly name: 'element' | 'position';
  readonly call: Call;
}

/** A query that knows the outer row by `parameters`. Their values are the first arguments; those of IN follow. */
export interface Subquery extends Typed {
  readonly kind: 'subquery';
  readonly name: 'scalar' | 'exists' | 'in';
  readonly plan: Plan;
  readonly parameters: readonly Attribute[];
  readonly args: readonly Expr[];
}

export interface UdfCall extends Typed {
  readonly kind: 'udf';
  readonly name: string;
  readonly udf: Udf;
  readonly args: readonly Expr[];
}

export type Expr =
  | UdfCall
  | ColumnRef
  | Literal
  | Cast
  | Call
  | Struct
  | FieldRef
  | Variable
  | Lambda
  | Reading
  | GroupingBits
  | Over
  | Generated
  | Subquery;

/** An expression, and the column that it becomes. */
export interface Named<E extends Expr = Expr> {
  readonly attribute: Attribute;
  readonly expr: E;
}

export interface SortKey {
  readonly expr: Expr;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

let lastId = 0;

export function newId(): number {
  return ++lastId;
}

export function newAttribute({ name, type, nullable }: Field): Attribute {
  return { id: newId(), name, type, nullable };
}

export function column(attribute: Attribute): ColumnRef {
  return { ...attribute, kind: 'column' };
}

export function literal(value: Datum, type: DataType): Literal {
  return { kind: 'literal', value, type, nullable: value === null };
}

export function named<E extends Expr>(expr: E, name: string): Named<E> {
  return { attribute: newAttribute({ name, type: expr.type, nullable: expr.nullable }), expr };
}

export function passOn(attribute: Attribute): Named {
  return { attribute, expr: column(attribute) };
}

export function cast(expr: Expr, type: DataType, mode: CastMode, implicit: boolean): Cast {
  return {
    kind: 'cast',
    args: [expr],
    type,
    nullable: expr.nullable || castGivesNulls(expr.type, type, mode),
    mode,
    implicit,
  };
}

/** The expression as a value of this type, with a cast if it needs one. */
export function coerce(expr: Expr, type: DataType, ansi: boolean = true): Expr {
  if (sameType(expr.type, type)) return expr;
  if (expr.kind === 'lambda') return { ...expr, type, args: [coerce(expr.args[0], type, ansi)] };
  return cast(expr, type, ansi ? 'ansi' : 'legacy', true);
}

export function argsOf(expr: Expr): readonly Expr[] {
  if (expr.kind === 'over') return [...expr.call.args, ...expr.partitionBy, ...expr.orderBy.map((key) => key.expr)];
  return expr.kind === 'generated' ? expr.call.args : 'args' in expr ? expr.args : [];
}

export function mapArgs(expr: Expr, rewrite: (arg: Expr) => Expr): Expr {
  switch (expr.kind) {
    case 'cast':
    case 'field':
    case 'lambda':
      return { ...expr, args: [rewrite(expr.args[0])] };
    case 'generated':
      return { ...expr, call: mapArgs(expr.call, rewrite) as Call };
    case 'over':
      return {
        ...expr,
        call: mapArgs(expr.call, rewrite) as Call,
        partitionBy: expr.partitionBy.map((key) => rewrite(key)),
        orderBy: mapEach(expr.orderBy, rewrite),
      };
    default:
      return 'args' in expr ? { ...expr, args: expr.args.map((arg) => rewrite(arg)) } : expr;
  }
}

/** Rewrites the expressions of columns or sort keys. */
export function mapEach<Item extends { readonly expr: Expr }>(
  items: readonly Item[],
  rewrite: (expr: Expr) => Expr,
): Item[] {
  return items.map((item) => ({ ...item, expr: rewrite(item.expr) }));
}

export function exprsIn(items: readonly { readonly expr: Expr }[]): Expr[] {
  return items.map(({ expr }) => expr);
}

export function contains(expr: Expr, test: (part: Expr) => boolean): boolean {
  return test(expr) || argsOf(expr).some((arg) => contains(arg, test));
}

export function nodeCount(expr: Expr): number {
  return argsOf(expr).reduce((total, arg) => total + nodeCount(arg), 1);
}

/** The ids of the columns that expressions read, once for each mention. */
export function references(exprs: readonly Expr[]): number[] {
  return exprs.flatMap((expr) => (expr.kind === 'column' ? [expr.id] : references(argsOf(expr))));
}

export function reads(expr: Expr, attributes: readonly Attribute[]): boolean {
  return references([expr]).some((id) => attributes.some((attribute) => attribute.id === id));
}

export function readsOnly(expr: Expr, attributes: readonly Attribute[]): boolean {
  return references([expr]).every((id) => attributes.some((attribute) => attribute.id === id));
}

/** Replaces each column that `definitions` makes by its expression. */
export function substitute(expr: Expr, definitions: readonly Named[]): Expr {
  if (expr.kind !== 'column') return mapArgs(expr, (arg) => substitute(arg, definitions));
  return definitions.find(({ attribute }) => attribute.id === expr.id)?.expr ?? expr;
}

/** All that tells an expression from another of its kind and type, but for its arguments. */
function traitsOf(expr: Expr): unknown[] {
  switch (expr.kind) {
    case 'column':
    case 'variable':
      return [expr.id];
    case 'literal':
      return [keyText(expr.value), Object.is(expr.value, -0)];
    case 'cast':
      return [expr.mode];
    case 'call':
    case 'aggregate':
      return [expr.name, ...[expr.legacy, expr.distinct, expr.filtered].map(Boolean)];
    case 'over': {
      const bounds = [expr.frame.start, expr.frame.end].flatMap((bound) => [
        bound.kind,
        ...('offset' in bound ? traitsOf(bound.offset) : []),
      ]);
      const directions = expr.orderBy.flatMap(({ descending, nullsFirst }) => [descending, nullsFirst]);
      return [...traitsOf(expr.call), expr.partitionBy.length, expr.frame.unit, ...bounds, ...directions];
    }
    case 'generated':
      return [expr.id, expr.name];
    case 'subquery':
      return [expr.name, expr.plan];
    case 'udf':
      return [expr.udf];
    case 'field':
    case 'reading':
    case 'grouping':
      return [expr.name];
    case 'struct':
    case 'lambda':
      return [];
  }
}

export function sameItems<Item>(a: readonly Item[], b: readonly Item[], same: (a: Item, b: Item) => boolean): boolean {
  return a.length === b.length && a.every((item, index) => same(item, b[index]));
}

export function sameExpr(a: Expr, b: Expr): boolean {
  if (a.kind !== b.kind || !sameType(a.type, b.type) || !sameItems(traitsOf(a), traitsOf(b), Object.is)) return false;
  const commutes = a.kind === 'call' && ['+', '*', '='].includes(a.name);
  if (commutes && !sameExpr(a.args[0], argsOf(b)[0])) return sameItems(a.args, argsOf(b).toReversed(), sameExpr);
  if (commutes) return sameExpr(a.args[1], argsOf(b)[1]);
  if (a.kind !== 'lambda') return sameItems(argsOf(a), argsOf(b), sameExpr);
  const { variables, args } = b as Lambda;
  const renamed = (part: Expr): Expr =>
    part.kind === 'variable'
      ? (a.variables[variables.findIndex(({ id }) => id === part.id)] ?? part)
      : mapArgs(part, renamed);
  return sameExpr(a.args[0], renamed(args[0]));
}

export function isCallTo(expr: Expr, name: string): expr is Call {
  return expr.kind === 'call' && expr.name === name;
}

export const TRUE: Literal = literal(true, BOOLEAN);

/** The parts of a condition that must all hold, in the order in which they are tested. */
export function conjuncts(condition: Expr): Expr[] {
  if (condition.kind === 'literal' && condition.value === true) return [];
  return isCallTo(condition, 'and') ? condition.args.flatMap(conjuncts) : [condition];
}

export function allOf(conditions: readonly Expr[]): Expr {
  if (conditions.length === 0) return TRUE;
  return chained(conditions, (a, b) => ({
    kind: 'call',
    name: 'and',
    args: [a, b],
    type: BOOLEAN,
    nullable: a.nullable || b.nullable,
  }));
}
