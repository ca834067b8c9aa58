// Expressions as the user wrote them, before the analyzer has looked at a plan.

import type { WindowShape } from '../compute/time/windows.js';
import type { Udf } from '../compute/user-code.js';
import type { DataType } from '../types/data-type.js';
import type { Environment } from './analyzer/environment.js';
import type { Expr, Frame, Literal, Subquery } from './expression.js';
import type { Plan } from './logical.js';
import { checkPartCount } from './size-limits.js';
import type { SqlPosition } from './sql-position.js';

/** The frame that a column was taken from with `df.col`, and its identity there. */
export interface Origin {
  readonly plan: Plan;
  readonly id: number;
}

export interface CallSyntax {
  readonly kind: 'call';
  readonly name: string;
  readonly args: readonly Syntax[];
  readonly distinct?: boolean;
  readonly ignoreNulls?: boolean;
  readonly filter?: Syntax;
  /** A struct written as `(a, b)`, which Spark names differently. */
  readonly bare?: boolean;
  /** The function itself, if it is the user's own. */
  readonly udf?: Udf;
  /** Written as `name(...)` in SQL, where a registered UDF hides a built-in function. */
  readonly byName?: boolean;
}

export interface WindowSyntax {
  readonly partitionBy: readonly Syntax[];
  readonly orderBy: readonly Syntax[];
  readonly frame?: Frame<Syntax>;
}

export interface SubquerySyntax {
  readonly kind: 'subquery';
  readonly name: Subquery['name'];
  /** What IN looks for. */
  readonly operands: readonly Syntax[];
  readonly build: (environment: Environment) => Plan;
}

export type Syntax = { readonly at?: SqlPosition } & (
  | Literal
  | CallSyntax
  | SubquerySyntax
  | { readonly kind: 'name'; readonly text: string; readonly origin?: Origin }
  /** All columns, or those `of` an alias or a struct, or the `columns` of one frame. */
  | {
      readonly kind: 'star';
      readonly of?: string;
      readonly columns?: readonly Syntax[];
      readonly except?: readonly string[];
    }
  /** `DATE '2020-01-01'`, whose value may depend on the time zone. */
  | { readonly kind: 'typed'; readonly type: DataType; readonly text: string }
  | { readonly kind: 'field'; readonly operand: Syntax; readonly name: string }
  | { readonly kind: 'cast'; readonly operand: Syntax; readonly type: DataType; readonly orNull?: boolean }
  /** Only a generator has more than one name. */
  | { readonly kind: 'alias'; readonly operand: Syntax; readonly names: readonly string[] }
  | { readonly kind: 'order'; readonly operand: Syntax; readonly descending: boolean; readonly nullsFirst: boolean }
  | { readonly kind: 'lambda'; readonly variables: readonly string[]; readonly body: Syntax }
  | { readonly kind: 'over'; readonly operand: Syntax; readonly window: WindowSyntax | string }
  | { readonly kind: 'window'; readonly time: Syntax; readonly shape: WindowShape }
  | { readonly kind: 'session'; readonly time: Syntax; readonly gap: number }
  /** Needs no more analysis. */
  | { readonly kind: 'resolved'; readonly expr: Expr }
);

/** Of calls. A Column can be used twice in the next, so this is known long before analysis could count them. */
const partCounts = new WeakMap<Syntax, number>();

export function callSyntax(name: string, ...args: readonly Syntax[]): CallSyntax {
  const call: CallSyntax = { kind: 'call', name, args };
  const parts = args.reduce((total, arg) => total + (partCounts.get(arg) ?? 1), 1);
  checkPartCount(parts);
  partCounts.set(call, parts);
  return call;
}

export function resolved(expr: Expr): Syntax {
  return { kind: 'resolved', expr };
}

export function unaliased(syntax: Syntax): Syntax {
  return syntax.kind === 'alias' ? unaliased(syntax.operand) : syntax;
}
