import type { Udf } from '../../compute/user-code.js';
import { quoted, SluiceError, suggest } from '../../errors.js';
import type { Dialect } from '../../functions/definition.js';
import {
  column,
  type Expr,
  mapArgs,
  type Named,
  named,
  readsOnly,
  references,
  sameExpr,
  substitute,
} from '../expression.js';
import { attributesOf, type Plan } from '../logical.js';
import type { WindowSyntax } from '../syntax.js';

/** What names can mean, beside the columns at hand. */
export interface Environment extends Dialect {
  /** By name in lower case: what each holds at this moment. */
  readonly tables: ReadonlyMap<string, () => Plan>;
  readonly udfs: ReadonlyMap<string, Udf>;
  /** Those of a WINDOW clause, by name in lower case. One may be another's name. */
  readonly windows?: ReadonlyMap<string, WindowSyntax | string>;
  /** In a subquery: the row of the query around it. */
  readonly outer?: Correlation;
}

/** The values that a subquery takes from the row around it. It knows each as a column of its own. */
export class Correlation {
  readonly captured: Named[] = [];

  constructor(private readonly findOutside: (name: string) => Expr | undefined) {}

  find(name: string): Expr | undefined {
    const outside = this.findOutside(name);
    return outside && this.capture(outside);
  }

  /** An aggregate of outer columns alone, as in `HAVING EXISTS (... WHERE budget > sum(pay))`, is the outer query's. */
  claim(aggregate: Expr): Expr | undefined {
    const isOuter = references([aggregate]).length > 0 && readsOnly(aggregate, attributesOf(this.captured));
    return isOuter ? this.capture(substitute(aggregate, this.captured)) : undefined;
  }

  private capture(expr: Expr): Expr {
    if (expr.kind === 'field') return mapArgs(expr, (struct) => this.capture(struct));
    const known = this.captured.find((other) => sameExpr(other.expr, expr));
    const name = expr.kind === 'column' ? expr.name : 'outer';
    return column((known ?? this.captured[this.captured.push(named(expr, name)) - 1]).attribute);
  }
}

export function findTable(name: string, { tables }: Environment): Plan {
  const current = tables.get(name.toLowerCase());
  if (current) return current();
  throw new SluiceError(
    'TABLE_OR_VIEW_NOT_FOUND',
    `There is no table ${quoted(name)}. ${suggest(name, [...tables.keys()])}`,
  );
}

export function findWindow(
  window: WindowSyntax | string,
  { windows = new Map() }: Pick<Environment, 'windows'>,
): WindowSyntax {
  if (typeof window !== 'string') return window;
  const others = new Map<string, WindowSyntax | string>(windows);
  const found = others.get(window.toLowerCase());
  // Leaving it out stops a window that names itself.
  others.delete(window.toLowerCase());
  if (found) return findWindow(found, { windows: others });
  throw new SluiceError(
    'INVALID_ARGUMENT',
    `There is no window ${quoted(window)}. ${suggest(window, [...others.keys()])}`,
  );
}
