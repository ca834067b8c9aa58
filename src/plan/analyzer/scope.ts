// Gives syntax its meaning over the columns of a plan.

import { encodeText } from '../../compute/bytes.js';
import { canCast } from '../../compute/cast.js';
import { toDatum } from '../../compute/datum.js';
import { parserFor } from '../../compute/text/parse.js';
import type { Zone } from '../../compute/time/zone.js';
import { quoted, SluiceError } from '../../errors.js';
import { BOOLEAN, type DataType, isOrderable, sqlName, STRING } from '../../types/data-type.js';
import { display } from '../display.js';
import {
  type Attribute,
  type Call,
  cast,
  coerce,
  column,
  contains,
  type Expr,
  type Lambda,
  literal,
  type Literal,
  type Named,
  newId,
  passOn,
  type SortKey,
  type Variable,
} from '../expression.js';
import { attributesOf, outputOf, type Plan } from '../logical.js';
import { checkedExpr } from '../size-limits.js';
import { located } from '../sql-position.js';
import { fieldNamed } from '../structs.js';
import type { Syntax } from '../syntax.js';
import { call, describe } from './call.js';
import { Correlation, type Environment, findWindow } from './environment.js';
import { resolveOver } from './over.js';
import { resolveCall, resolveSubquery } from './resolve-call.js';
import { findPath, noSuchColumn, resolveOrigin } from './resolve-name.js';

export function hasAggregate(expr: Expr): boolean {
  return contains(expr, ({ kind }) => kind === 'aggregate' || kind === 'grouping');
}

/** Names that stand for expressions: the variables of lambdas, and the aliases of a select list. */
interface Definitions {
  readonly variables: readonly Named[];
  /** Those that hide a column of the same name, and those that a column hides. */
  readonly before: readonly Named[];
  readonly after: readonly Named[];
}

/** The columns that expressions can see: those of one plan, or of both sides of a join. */
export class Scope {
  readonly attributes: readonly Attribute[];

  constructor(
    private readonly plans: readonly Plan[],
    readonly environment: Environment,
    private readonly definitions: Definitions = { variables: [], before: [], after: [] },
  ) {
    this.attributes = plans.flatMap(outputOf);
  }

  defining(where: keyof Definitions, added: readonly Named[]): Scope {
    return new Scope(this.plans, this.environment, {
      ...this.definitions,
      [where]: [...this.definitions[where], ...added],
    });
  }

  /** An aggregate reads the rows of the input, so inside one a column hides an alias. */
  insideAggregate(): Scope {
    const { variables, before, after } = this.definitions;
    return new Scope(this.plans, this.environment, { variables, before: [], after: [...before, ...after] });
  }

  expr(syntax: Syntax): Expr {
    return located(syntax.at, () => checkedExpr(this.resolve(syntax)));
  }

  /** An expression over one row. `place` completes "An aggregate cannot be ...". */
  scalar(syntax: Syntax, place: string): Expr {
    return located(syntax.at, () => this.forbid(['aggregate', 'over'], this.expr(syntax), place));
  }

  condition(syntax: Syntax, place: string): Expr {
    return located(syntax.at, () => this.asCondition(this.scalar(syntax, place)));
  }

  asCondition(expr: Expr): Expr {
    if (expr.type.kind === 'boolean' || expr.type.kind === 'void') return coerce(expr, BOOLEAN);
    throw new SluiceError(
      'DATATYPE_MISMATCH',
      `A condition must be a BOOLEAN, but ${describe(expr, this.environment.zone)} is not.`,
    );
  }

  sortKey(syntax: Syntax): SortKey {
    const { operand, descending, nullsFirst } =
      syntax.kind === 'order' ? syntax : { operand: syntax, descending: false, nullsFirst: true };
    return { expr: located(operand.at, () => this.asKey(this.expr(operand), 'a sort key')), descending, nullsFirst };
  }

  asKey(expr: Expr, place: string): Expr {
    if (isOrderable(expr.type)) return expr;
    throw new SluiceError(
      'DATATYPE_MISMATCH',
      `${describe(expr, this.environment.zone)} cannot be ${place}, since maps cannot be compared.`,
    );
  }

  forbid(kinds: readonly ('aggregate' | 'over')[], expr: Expr, place: string): Expr {
    const isAggregate = kinds.includes('aggregate') && hasAggregate(expr);
    if (!isAggregate && !(kinds.includes('over') && contains(expr, ({ kind }) => kind === 'over'))) return expr;
    const problem = `${isAggregate ? 'An aggregate' : 'A window function'} cannot be ${place}: ${this.text(expr)}.`;
    throw new SluiceError('MISPLACED_AGGREGATE', `${problem} Compute it in a step of its own, and use that column.`);
  }

  call(name: string, ...args: readonly Expr[]): Call {
    return call(name, args, this.environment);
  }

  /** An expression as a column's name spells it. */
  text(expr: Expr): string {
    return display(expr, this.environment.zone, 'name');
  }

  /** The column, alias or outer column that a name means, if any. */
  find(text: string): Expr | undefined {
    const { variables, before, after } = this.definitions;
    // An inner lambda's variable hides that of an outer one.
    const layers = [
      ...variables.toReversed().map((variable) => [variable]),
      before,
      this.attributes.map(passOn),
      after,
    ];
    for (const layer of layers) {
      const path = findPath(text, attributesOf(layer));
      if (!path) continue;
      const { attribute, expr } = layer.find((named) => named.attribute.id === path.attribute.id) as Named;
      const root =
        expr.kind === 'column' && expr.id === attribute.id
          ? column(path.attribute)
          : expr.kind === 'variable'
            ? expr
            : { ...expr, label: `lateralAliasReference(${attribute.name})` };
      return path.fields.reduce<Expr>((outer, name) => this.field(outer, name), root);
    }
    return this.environment.outer?.find(text);
  }

  /** The environment of a query that may read this scope's row. */
  correlated(): Environment & { readonly outer: Correlation } {
    return { ...this.environment, outer: new Correlation((name) => this.find(name)) };
  }

  private resolve(syntax: Syntax): Expr {
    const { zone, ansi } = this.environment;
    switch (syntax.kind) {
      case 'literal':
        return literal(syntax.value, syntax.type);
      case 'resolved':
        return syntax.expr;
      case 'typed':
        return typedLiteral(syntax.text, syntax.type, zone);
      case 'name':
        return syntax.origin ? column(resolveOrigin(syntax.text, syntax.origin, this.plans)) : this.name(syntax.text);
      case 'field':
        return this.field(this.expr(syntax.operand), syntax.name);
      case 'alias':
        return this.expr(syntax.operand);
      case 'call':
        return resolveCall(syntax, this);
      case 'over':
        return resolveOver(syntax.operand, findWindow(syntax.window, this.environment), this);
      case 'subquery':
        return resolveSubquery(syntax, this);
      case 'cast': {
        const [operand, mode] = [this.expr(syntax.operand), syntax.orNull ? 'try' : ansi ? 'ansi' : 'legacy'] as const;
        if (canCast(operand.type, syntax.type, mode)) return cast(operand, syntax.type, mode, false);
        throw new SluiceError(
          'DATATYPE_MISMATCH',
          `${describe(operand, zone)} cannot be cast to ${sqlName(syntax.type)}.`,
        );
      }
      default:
        throw new SluiceError('INVALID_ARGUMENT', MISPLACED[syntax.kind]);
    }
  }

  private name(text: string): Expr {
    const found =
      this.find(text) ?? (BARE_FUNCTIONS.includes(text.toLowerCase()) ? this.call(text.toLowerCase()) : undefined);
    if (found) return found;
    const { variables, before, after } = this.definitions;
    throw noSuchColumn(text, [...this.attributes, ...attributesOf([...variables, ...before, ...after])]);
  }

  /** A struct's field, a map's value, or that field of each struct in an array. */
  field(owner: Expr, name: string): Expr {
    if (owner.type.kind === 'map') return this.call('getitem', owner, literal(name, STRING));
    const label = this.text(owner);
    if (owner.kind === 'struct') return { ...fieldNamed(owner, name, quoted(label)), label: `${label}.${name}` };
    if (owner.type.kind !== 'array') return fieldNamed(owner, name, quoted(label));
    const element: Variable = {
      kind: 'variable',
      id: newId(),
      name: 'element',
      type: owner.type.element,
      nullable: true,
    };
    const body = fieldNamed(element, name, `An element of ${quoted(label)}`);
    const lambda: Lambda = { kind: 'lambda', variables: [element], args: [body], type: body.type, nullable: true };
    return { ...this.call('transform', owner, lambda), label: `${label}.${name}` };
  }
}

/** SQL lets these be called with no brackets. */
const BARE_FUNCTIONS: readonly string[] = ['current_date', 'current_timestamp'];

const MISPLACED = {
  star: '* belongs in a select list, or among the arguments of a function.',
  window: 'window belongs directly in groupBy, select or withColumn.',
  session: 'session_window belongs directly in groupBy.',
  order: 'asc() and desc() belong directly in orderBy.',
  lambda: 'A lambda belongs among the arguments of a function such as transform or filter.',
} as const;

function typedLiteral(text: string, type: DataType, zone: Zone): Literal {
  const bytes = encodeText(text);
  const value = parserFor(type, zone)(bytes, 0, bytes.length);
  if (value !== undefined) return literal(toDatum(value, type), type);
  throw new SluiceError('PARSE_SYNTAX_ERROR', `${quoted(text)} is not a valid ${sqlName(type)}.`);
}
