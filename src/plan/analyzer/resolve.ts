// Gives syntax its meaning over the columns of a plan, adding the casts that Spark's type rules call for.
import { canCast } from '../../compute/cast.js';
import type { Zone } from '../../compute/time/zone.js';
import { SluiceError } from '../../errors.js';
import type { NullRule } from '../../functions/definition.js';
import { findFunction, isAggregateFunction } from '../../functions/registry.js';
import { BOOLEAN, sameType, sqlName } from '../../types/data-type.js';
import { display } from '../display.js';
import {
  allOf,
  type Attribute,
  coerce,
  column,
  contains,
  type Expr,
  type Named,
  named,
  passOn,
  type SortKey,
} from '../expression.js';
import { outputOf, type Plan } from '../logical.js';
import { fieldNamed, fieldOf, fieldsIn, partsOf } from '../structs.js';
import type { Syntax } from '../syntax.js';
import { timeOf } from '../times.js';
import { expandStar, resolveOrigin, resolvePath } from './resolve-name.js';

export function hasAggregate(expr: Expr): boolean {
  return contains(expr, ({ kind }) => kind === 'aggregate');
}

/** The columns that expressions can see: those of one plan, or of both sides of a join. */
export class Scope {
  private readonly attributes: readonly Attribute[];

  constructor(
    private readonly plans: readonly Plan[],
    private readonly zone: Zone,
  ) {
    this.attributes = plans.flatMap(outputOf);
  }

  /** The columns of a select list, with stars expanded and Spark's names for those that have none. */
  columns(list: readonly Syntax[]): Named[] {
    return list.flatMap((syntax) => {
      const expanded = syntax.kind === 'name' ? expandStar(syntax.text, this.attributes) : undefined;
      if (expanded) return expanded.map(passOn);
      if (syntax.kind === 'name' && syntax.text.endsWith('.*')) {
        const fields = fieldsIn(resolvePath(syntax.text.slice(0, -2), this.attributes));
        if (fields.length > 0) return fields.map(([name, value]) => named(value, name));
      }
      const expr = this.expr(syntax);
      if (syntax.kind === 'alias') return [named(expr, syntax.name)];
      if (expr.kind === 'field' && syntax.kind === 'name') return [named(expr, expr.name)];
      if (syntax.kind === 'windowTime') return [named(expr, `window_time(${this.nameOf(this.expr(syntax.operand))})`)];
      return [expr.kind === 'column' ? { attribute: withoutKind(expr), expr } : named(expr, this.nameOf(expr))];
    });
  }

  /** An expression over one row. `place` completes "An aggregate cannot be ...". */
  scalar(syntax: Syntax, place: string): Expr {
    return this.withoutAggregate(this.expr(syntax), place);
  }

  condition(syntax: Syntax, place: string): Expr {
    const expr = this.scalar(syntax, place);
    if (expr.type.kind === 'boolean' || expr.type.kind === 'void') return coerce(expr, BOOLEAN);
    throw new SluiceError('DATATYPE_MISMATCH', `A condition must be a BOOLEAN, but ${this.describe(expr)} is not.`);
  }

  sortKeys(syntax: Syntax): SortKey[] {
    const { operand, descending, nullsFirst } =
      syntax.kind === 'order' ? syntax : { operand: syntax, descending: false, nullsFirst: true };
    const key = this.scalar(operand, 'a sort key');
    return partsOf(key).map(({ expr }, index) => {
      // A struct that can be null starts with a flag, which is false where it is.
      const isFlag = index === 0 && key.type.kind === 'struct' && key.nullable;
      return { expr, descending: isFlag ? !nullsFirst : descending, nullsFirst };
    });
  }

  withoutAggregate(expr: Expr, place: string): Expr {
    if (!hasAggregate(expr)) return expr;
    const problem = `An aggregate cannot be ${place}: ${display(expr, this.zone, 'name')}.`;
    throw new SluiceError('MISPLACED_AGGREGATE', `${problem} Compute it with agg, and use that column.`);
  }

  call(name: string, args: readonly Expr[]): Expr {
    if (name === '=' && args[0].type.kind === 'struct' && sameType(args[0].type, args[1].type)) {
      return allOf(fieldsIn(args[0]).map(([, field], index) => this.call('=', [field, fieldOf(args[1], index)])));
    }
    const record = findFunction(name);
    const signature = record.resolve(args);
    if (!signature) {
      const given = args.map((arg) => this.describe(arg)).join(' and ') || 'nothing';
      throw new SluiceError(
        'DATATYPE_MISMATCH',
        `${name} takes ${record.takes}, but was given ${given}. Cast as needed.`,
      );
    }
    const kind = isAggregateFunction(record) ? 'aggregate' : 'call';
    if (kind === 'aggregate') args.forEach((arg) => this.withoutAggregate(arg, 'inside another'));
    const coerced = args.map((arg, index) => coerce(arg, signature.parameters[index]));
    return { kind, name, args: coerced, type: signature.result, nullable: canBeNull(record.nulls, coerced) };
  }

  private expr(syntax: Syntax): Expr {
    switch (syntax.kind) {
      case 'literal':
        return syntax;
      case 'name':
        if (syntax.origin) return column(resolveOrigin(syntax.text, syntax.origin, this.plans));
        return resolvePath(syntax.text, this.attributes);
      case 'resolved':
        return syntax.expr;
      case 'field': {
        const struct = this.expr(syntax.operand);
        return fieldNamed(struct, syntax.name, display(struct, this.zone, 'name'));
      }
      case 'windowTime':
        return timeOf(this.expr(syntax.operand), 'window_time');
      case 'window':
        throw new SluiceError('INVALID_ARGUMENT', 'window belongs directly in groupBy, select or withColumn.');
      case 'session':
        throw new SluiceError('INVALID_ARGUMENT', 'session_window belongs directly in groupBy.');
      case 'alias':
        return this.expr(syntax.operand);
      case 'call':
        return this.call(
          syntax.name,
          syntax.args.map((arg) => this.expr(arg)),
        );
      case 'cast': {
        const [operand, type] = [this.expr(syntax.operand), syntax.type];
        if (canCast(operand.type, type))
          return { kind: 'cast', args: [operand], type, nullable: operand.nullable, implicit: false };
        throw new SluiceError('DATATYPE_MISMATCH', `${this.describe(operand)} cannot be cast to ${sqlName(type)}.`);
      }
      case 'order':
        throw new SluiceError('INVALID_ARGUMENT', 'asc() and desc() belong directly in orderBy.');
    }
  }

  /** A cast of a column keeps the column's name. */
  private nameOf(expr: Expr): string {
    let inner = expr;
    while (inner.kind === 'cast') inner = inner.args[0];
    return inner.kind === 'column' ? inner.name : display(expr, this.zone, 'name');
  }

  private describe(expr: Expr): string {
    return `${display(expr, this.zone, 'plan')} (${sqlName(expr.type)})`;
  }
}

function withoutKind({ id, name, type, nullable, qualifier }: Attribute): Attribute {
  return { id, name, type, nullable, qualifier };
}

function canBeNull(rule: NullRule, args: readonly Expr[]): boolean {
  if (rule === 'any') return args.some(({ nullable }) => nullable);
  return rule === 'all' ? args.every(({ nullable }) => nullable) : rule === 'always';
}
