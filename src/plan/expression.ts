// Resolved expressions: every column is known by its identity, and every node has a type.
import type { Datum } from '../compute/datum.js';
import { BOOLEAN, type DataType, type Field, sameType } from '../types/data-type.js';

/** A column of a plan. Its `id` tells it from others of the same name, and stays with it as it is passed on. */
export interface Attribute extends Field {
  readonly id: number;
  /** The name given to its frame by `alias`. */
  readonly qualifier?: string;
}

interface Typed {
  readonly type: DataType;
  readonly nullable: boolean;
}

export interface ColumnRef extends Attribute {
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
}

export interface Call extends Typed {
  readonly kind: 'call' | 'aggregate';
  readonly name: string;
  readonly args: readonly Expr[];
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

export type Expr = ColumnRef | Literal | Cast | Call | Struct | FieldRef;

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

export function newAttribute({ name, type, nullable }: Field): Attribute {
  return { id: ++lastId, name, type, nullable };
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

export function coerce(expr: Expr, type: DataType): Expr {
  if (sameType(expr.type, type)) return expr;
  return { kind: 'cast', args: [expr], type, nullable: expr.nullable, implicit: true };
}

export function argsOf(expr: Expr): readonly Expr[] {
  return 'args' in expr ? expr.args : [];
}

export function mapArgs(expr: Expr, rewrite: (arg: Expr) => Expr): Expr {
  if (expr.kind === 'cast' || expr.kind === 'field') return { ...expr, args: [rewrite(expr.args[0])] };
  return 'args' in expr ? { ...expr, args: expr.args.map(rewrite) } : expr;
}

export function contains(expr: Expr, test: (part: Expr) => boolean): boolean {
  return test(expr) || argsOf(expr).some((arg) => contains(arg, test));
}

/** The ids of the columns that expressions read, once for each mention. */
export function references(exprs: readonly Expr[]): number[] {
  return exprs.flatMap((expr) => (expr.kind === 'column' ? [expr.id] : references(argsOf(expr))));
}

export function readsOnly(expr: Expr, attributes: readonly Attribute[]): boolean {
  return references([expr]).every((id) => attributes.some((attribute) => attribute.id === id));
}

/** Replaces each column that `definitions` makes by its expression. */
export function substitute(expr: Expr, definitions: readonly Named[]): Expr {
  if (expr.kind !== 'column') return mapArgs(expr, (arg) => substitute(arg, definitions));
  return definitions.find(({ attribute }) => attribute.id === expr.id)?.expr ?? expr;
}

export function sameExpr(a: Expr, b: Expr): boolean {
  if (a.kind !== b.kind || !sameType(a.type, b.type)) return false;
  if (a.kind === 'column') return a.id === (b as ColumnRef).id;
  if (a.kind === 'literal') return Object.is(a.value, (b as Literal).value);
  const others = argsOf(b);
  if ('name' in a && a.name !== (b as Call).name) return false;
  return a.args.length === others.length && a.args.every((arg, index) => sameExpr(arg, others[index]));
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
  return conditions.reduce((a, b) => ({
    kind: 'call',
    name: 'and',
    args: [a, b],
    type: BOOLEAN,
    nullable: a.nullable || b.nullable,
  }));
}
