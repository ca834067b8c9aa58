// Queries as they were written. Their expressions are the same syntax that the DataFrame API makes.

import type { JoinType } from '../plan/logical.js';
import type { SqlPosition } from '../plan/sql-position.js';
import type { CallSyntax, Syntax, WindowSyntax } from '../plan/syntax.js';

export interface TableAlias {
  readonly name: string;
  readonly columns?: readonly string[];
  readonly at: SqlPosition;
}

export interface Query {
  readonly ctes: readonly { readonly alias: TableAlias; readonly query: Query }[];
  readonly body: Select | Relation;
  readonly orderBy: readonly Syntax[];
  readonly distributeBy: readonly Syntax[];
  readonly limit?: Syntax;
  readonly offset?: Syntax;
}

export interface Select {
  readonly kind: 'select';
  readonly at: SqlPosition;
  readonly distinct: boolean;
  readonly items: readonly Syntax[];
  readonly from?: Relation;
  readonly where?: Syntax;
  /** With `sets`, each is a choice among `keys`. */
  readonly groupBy?: { readonly keys: readonly Syntax[]; readonly sets?: readonly (readonly Syntax[])[] } | 'all';
  readonly having?: Syntax;
  readonly qualify?: Syntax;
  readonly windows: ReadonlyMap<string, WindowSyntax | string>;
}

export interface JoinClause {
  readonly kind: 'join';
  readonly left: Relation;
  readonly right: Relation;
  readonly how: JoinType;
  readonly lateral: boolean;
  readonly on?: Syntax;
  readonly using?: readonly string[] | 'natural';
}

export interface PivotClause {
  readonly kind: 'pivot';
  readonly input: Relation;
  readonly aggregates: readonly Syntax[];
  readonly subject: Syntax;
  readonly values: readonly Syntax[];
}

export interface UnpivotClause {
  readonly kind: 'unpivot';
  readonly input: Relation;
  readonly keepsNulls: boolean;
  readonly nameColumn: string;
  /** With several, each of `values` is a row of as many columns. */
  readonly valueColumns: readonly string[];
  readonly values: readonly Syntax[];
}

export interface SetOperation {
  readonly kind: 'union' | 'intersect' | 'except';
  readonly all: boolean;
  readonly left: Select | Relation;
  readonly right: Select | Relation;
}

export type Relation = { readonly at: SqlPosition } & (
  | JoinClause
  | PivotClause
  | UnpivotClause
  | SetOperation
  | { readonly kind: 'table'; readonly name: string }
  | { readonly kind: 'query'; readonly query: Query }
  | { readonly kind: 'values'; readonly rows: readonly (readonly Syntax[])[] }
  /** `range(10)`, or a generator. */
  | { readonly kind: 'function'; readonly call: CallSyntax }
  | { readonly kind: 'lateralView'; readonly input: Relation; readonly call: CallSyntax; readonly alias: TableAlias }
  | { readonly kind: 'aliased'; readonly input: Relation; readonly alias: TableAlias }
);

export type Statement =
  | { readonly kind: 'query'; readonly query: Query }
  | { readonly kind: 'createView'; readonly alias: TableAlias; readonly query: Query; readonly replaces: boolean }
  | { readonly kind: 'dropView'; readonly name: string; readonly ifExists: boolean };
