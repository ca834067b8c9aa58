// Builds the plans that group rows.

import type { KeyedFunction } from '../../compute/keyed-function.js';
import type { Zone } from '../../compute/time/zone.js';
import { quoted, SluiceError } from '../../errors.js';
import { type Field, isDatetime, isNested, sqlName } from '../../types/data-type.js';
import { display } from '../display.js';
import {
  type Call,
  column,
  type Expr,
  mapArgs,
  type Named,
  named,
  newAttribute,
  passOn,
  sameExpr,
} from '../expression.js';
import { isStreaming, outputOf, type Plan } from '../logical.js';
import { ownEventTime } from '../streaming/event-time.js';
import { mapParts, partsOf } from '../structs.js';
import type { Syntax } from '../syntax.js';
import { resolveName } from './resolve-name.js';
import { Scope } from './resolve.js';
import { withSession, withWindows } from './windows.js';

/** The result of `groupBy`. */
export interface Grouping {
  /** The frame that was grouped, and what the aggregate reads: that frame, or its rows by window. */
  readonly input: Plan;
  readonly source: Plan;
  readonly keys: readonly Named[];
  /** The key that is a session window, if one is. */
  readonly session?: Named;
}

export function groupBy(input: Plan, given: readonly Syntax[], zone: Zone): Grouping {
  const sessions = withSession(input, given, zone);
  const { source, list } = sessions ?? withWindows(input, given, zone);
  const scope = new Scope([input], zone);
  const columns = list.map((syntax) => scope.columns([syntax]));
  const keys = columns.flat();
  keys.forEach(({ expr }) => scope.withoutAggregate(expr, 'a grouping key'));
  return { input, source, keys, session: sessions && columns[sessions.session][0] };
}

/** An aggregation of the distinct aggregate calls, under a projection that computes the results from them. */
export function aggregate({ source, keys, session }: Grouping, results: readonly Named[], zone: Zone): Plan {
  const flatKeys: Named[] = [];
  const flatten = ({ attribute, expr }: Named): Named => {
    if (expr.type.kind !== 'struct') return passOn(flatKeys[flatKeys.push({ attribute, expr }) - 1].attribute);
    const keep = (part: Expr, name: string): Expr => column(flatKeys[flatKeys.push(named(part, name)) - 1].attribute);
    return { attribute, expr: mapParts(expr, attribute.name, keep) };
  };
  // A session's start and end must be the first keys.
  const sessionColumn = session && flatten(session);
  const keyColumns = keys.map((key) => (key === session && sessionColumn ? sessionColumn : flatten(key)));

  const aggregates: Named<Call>[] = [];
  const overGroups = (expr: Expr): Expr => {
    const known = [...flatKeys.slice(session ? 2 : 0), ...aggregates].find((candidate) =>
      sameExpr(candidate.expr, expr),
    );
    if (known) return column(known.attribute);
    if (expr.kind === 'aggregate')
      return column(aggregates[aggregates.push(named(expr, display(expr, zone, 'name'))) - 1].attribute);
    if (expr.kind !== 'column') return mapArgs(expr, overGroups);
    const problem = `The column ${quoted(expr.name)} is neither a grouping key nor inside an aggregate.`;
    throw new SluiceError('MISSING_AGGREGATION', `${problem} Add it to groupBy, or aggregate it.`, {
      place: { column: expr.name },
    });
  };
  const columns = results.map(({ attribute, expr }) => ({ attribute, expr: overGroups(expr) }));
  const node: Plan = { kind: 'aggregate', input: source, keys: flatKeys, aggregates, sessions: session !== undefined };
  return { kind: 'project', input: node, columns: [...keyColumns, ...columns] };
}

export function withState({ input, source, keys }: Grouping, fields: readonly Field[], apply: KeyedFunction): Plan {
  if (source !== input || keys.some(({ expr }) => isNested(expr.type))) {
    throw new SluiceError(
      'INVALID_ARGUMENT',
      'The keys of processWithState must be flat values, not windows or structs.',
    );
  }
  const eventTime = ownEventTime(input);

  return {
    kind: 'process',
    input,
    keys: keys.map(({ expr }) => expr),
    eventTime,
    apply,
    output: fields.map(newAttribute),
  };
}

/** With no names, all columns are compared. */
export function deduplicate(input: Plan, names: readonly string[], withinWatermark: boolean): Plan {
  const output = outputOf(input);
  const columns = names.length > 0 ? names.map((name) => resolveName(name, output)) : output;
  const keys = columns.flatMap((attribute) => partsOf(column(attribute), attribute.name));
  return { kind: 'deduplicate', input, keys, withinWatermark };
}

export function withWatermark(input: Plan, name: string, delay: number): Plan {
  const time = resolveName(name, outputOf(input));
  if (time.type.kind === 'timestamp' || (!isStreaming(input) && isDatetime(time.type)))
    return { kind: 'watermark', input, time, delay };
  const problem = `The event time ${quoted(name)} must be a TIMESTAMP, but is ${sqlName(time.type)}.`;
  throw new SluiceError('DATATYPE_MISMATCH', `${problem} Cast it first.`, { place: { column: name } });
}
