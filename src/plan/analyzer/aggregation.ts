// Turns expressions over rows into expressions over groups, gathering the aggregates that they need.

import { invalidArgument } from '../../arguments.js';
import { quoted, SluiceError } from '../../errors.js';
import type { Dialect } from '../../functions/definition.js';
import { INT } from '../../types/data-type.js';
import { aggregated } from '../build.js';
import { display } from '../display.js';
import {
  argsOf,
  type Attribute,
  type Call,
  column,
  type Expr,
  type GroupingBits,
  literal,
  mapArgs,
  type Named,
  named,
  newAttribute,
  passOn,
  readsOnly,
  sameExpr,
} from '../expression.js';
import { attributesOf, outputOf, type Plan } from '../logical.js';
import { mapParts } from '../structs.js';
import { call } from './call.js';

export interface Grouping {
  /** The frame that was grouped, and what the aggregate reads: that frame, or its rows by window. */
  readonly input: Plan;
  readonly source: Plan;
  readonly keys: readonly Named[];
  /** The key that is a session window, if one is. */
  readonly session?: Named;
  /** For a rollup or cube: the positions of the keys that each set groups by. */
  readonly sets?: readonly (readonly number[])[];
}

export class Aggregation {
  /** The keys as columns over the groups. */
  readonly keyColumns: readonly Named[];
  private readonly flatKeys: Named[] = [];
  private readonly aggregates: Named<Call>[] = [];
  private readonly setNumber = newAttribute({ name: 'grouping_set', type: INT, nullable: false });

  constructor(
    private readonly grouping: Grouping,
    private readonly dialect: Dialect,
  ) {
    const { keys, session } = grouping;
    // A session's start and end must be the first keys.
    const sessionColumn = session && this.addKey(session);
    this.keyColumns = keys.map((key) => (key === session && sessionColumn ? sessionColumn : this.addKey(key)));
  }

  overGroups(expr: Expr): Expr {
    const { keys, session } = this.grouping;
    const position = keys.findIndex((key) => sameExpr(key.expr, expr));
    if (position >= 0) return this.keyColumns[position].expr;
    const known = [...this.flatKeys.slice(session ? 2 : 0), ...this.aggregates].find((candidate) =>
      sameExpr(candidate.expr, expr),
    );
    if (known) return column(known.attribute);
    if (expr.kind === 'grouping') return this.groupingBits(expr);
    if (expr.kind === 'aggregate') {
      const added = named(expr, display(expr, this.dialect.zone, 'name'));
      this.aggregates.push(added);
      return column(added.attribute);
    }
    if (expr.kind !== 'column') return this.refreshed(mapArgs(expr, (arg) => this.overGroups(arg)));
    // A column of an outer query is the same for all rows.
    if (!readsOnly(expr, outputOf(this.grouping.source))) return expr;
    const problem = `The column ${quoted(expr.name)} is neither a grouping key nor inside an aggregate.`;
    throw new SluiceError('MISSING_AGGREGATION', `${problem} Add it to groupBy, or aggregate it.`, {
      place: { column: expr.name },
    });
  }

  overGroupsAs({ attribute, expr }: Named): Named {
    const value = this.overGroups(expr);
    return { attribute: { ...attribute, nullable: value.nullable }, expr: value };
  }

  /** The groups, with the aggregates that have been met so far. */
  plan(): Plan {
    const { source, session, sets } = this.grouping;
    if (!sets) return { ...aggregated(source, this.flatKeys, this.aggregates), sessions: session !== undefined };
    // Each row goes once into every set, with nulls for the keys that the set leaves out.
    const [below, copies] = [outputOf(source), attributesOf(this.flatKeys).map(newAttribute)];
    const projections = sets.map((set, number) => [
      ...below.map(column),
      ...this.flatKeys.map(({ expr }, position) => (set.includes(position) ? expr : literal(null, expr.type))),
      literal(number, INT),
    ]);
    const keys = this.flatKeys.map(({ attribute }, position) => ({ attribute, expr: column(copies[position]) }));
    const expanded: Plan = {
      kind: 'expand',
      input: source,
      projections,
      output: [...below, ...copies, this.setNumber],
    };
    return aggregated(expanded, [...keys, passOn(this.setNumber)], this.aggregates);
  }

  /** In a rollup any key can be null, and so can whatever is computed from one. */
  private refreshed(expr: Expr): Expr {
    return this.grouping.sets && argsOf(expr).some(({ nullable }) => nullable) ? { ...expr, nullable: true } : expr;
  }

  private addKey({ attribute, expr }: Named): Named {
    const { sets } = this.grouping;
    const add = (key: Named): Attribute => this.flatKeys[this.flatKeys.push(key) - 1].attribute;
    if (sets || expr.type.kind !== 'struct')
      return passOn(add({ attribute: sets ? { ...attribute, nullable: true } : attribute, expr }));
    return { attribute, expr: mapParts(expr, attribute.name, (part, name) => column(add(named(part, name)))) };
  }

  private groupingBits({ name, args, type }: GroupingBits): Expr {
    const { keys, sets } = this.grouping;
    const positions =
      args.length > 0
        ? args.map((arg) => keys.findIndex((key) => sameExpr(key.expr, arg)))
        : keys.map((_, position) => position);
    const isAll = positions.join() === [...keys.keys()].join();
    if (!sets || positions.includes(-1) || (name === 'grouping_id' && !isAll))
      throw new SluiceError(
        'INVALID_ARGUMENT',
        `${name} takes ${name === 'grouping' ? 'one of' : 'all'} the keys of a rollup, a cube or grouping sets.`,
      );
    const branches = sets.flatMap((set, number) => [
      call('=', [column(this.setNumber), literal(number, INT)], this.dialect),
      literal(
        positions.reduce((bits, position) => 2 * bits + (set.includes(position) ? 0 : 1), 0),
        type,
      ),
    ]);
    return call('case', branches, this.dialect);
  }
}

/** All keys, then all but the last, and so on down to none. */
export function rollupOf<Key>(keys: readonly Key[]): Key[][] {
  return [[...keys], ...(keys.length > 0 ? rollupOf(keys.slice(0, -1)) : [])];
}

/** Each row is copied once for every set. */
const MAX_CUBE_KEYS = 12;

/** Every subset of the keys. */
export function cubeOf<Key>(keys: readonly Key[]): Key[][] {
  if (keys.length > MAX_CUBE_KEYS)
    throw invalidArgument('The number of keys in a cube', `at most ${MAX_CUBE_KEYS}`, keys.length);
  return keys.reduce<Key[][]>((sets, key) => sets.flatMap((set) => [[...set, key], set]), [[]]);
}
