// Expressions as the user wrote them, before the analyzer has looked at a plan.
import type { WindowShape } from '../compute/time/windows.js';
import type { DataType } from '../types/data-type.js';
import type { Expr, Literal } from './expression.js';
import type { Plan } from './logical.js';

/** The frame that a column was taken from with `df.col`, and its identity there. */
export interface Origin {
  readonly plan: Plan;
  readonly id: number;
}

export type Syntax =
  | Literal
  | { readonly kind: 'field'; readonly operand: Syntax; readonly name: string }
  | { readonly kind: 'window'; readonly time: Syntax; readonly shape: WindowShape }
  | { readonly kind: 'session'; readonly time: Syntax; readonly gap: number }
  | { readonly kind: 'windowTime'; readonly operand: Syntax }
  /** Put in by the analyzer, in place of a window. */
  | { readonly kind: 'resolved'; readonly expr: Expr }
  | { readonly kind: 'name'; readonly text: string; readonly origin?: Origin }
  | { readonly kind: 'call'; readonly name: string; readonly args: readonly Syntax[] }
  | { readonly kind: 'cast'; readonly operand: Syntax; readonly type: DataType }
  | { readonly kind: 'alias'; readonly operand: Syntax; readonly name: string }
  | { readonly kind: 'order'; readonly operand: Syntax; readonly descending: boolean; readonly nullsFirst: boolean };
