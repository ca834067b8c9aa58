// Builds the plans that group rows.

import type { KeyedFunction } from '../../compute/keyed-function.js';
import { quoted, SluiceError } from '../../errors.js';
import type { Dialect } from '../../functions/definition.js';
import { type Field, isDatetime, isNested, isOrderable, sameName, sqlName } from '../../types/data-type.js';
import { project } from '../build.js';
import { type Attribute, column, type Named, newAttribute, sameExpr } from '../expression.js';
import { isStreaming, outputOf, type Plan } from '../logical.js';
import { ownEventTime } from '../streaming/event-time.js';
import { partsOf } from '../structs.js';
import type { Syntax } from '../syntax.js';
import { Aggregation, type Grouping } from './aggregation.js';
import { resolveColumns } from './columns.js';
import type { Environment } from './environment.js';
import { resolveName } from './resolve-name.js';
import { Scope } from './scope.js';
import { type Windowed, withoutSessions, withWindows } from './windows.js';

export function groupBy(input: Plan, given: readonly Syntax[], environment: Environment): Grouping {
  const windowed = withWindows(input, given, environment);
  const scope = new Scope([input], environment);
  return groupingOf(
    input,
    windowed,
    windowed.list.flatMap((syntax) => resolveColumns(syntax, scope)),
    scope,
  );
}

export function groupingOf(input: Plan, windowed: Windowed, keys: readonly Named[], scope: Scope): Grouping {
  for (const { expr } of keys)
    scope.asKey(scope.forbid(['aggregate', 'over'], expr, 'a grouping key'), 'a grouping key');
  const { source, window, sessions } = windowed;
  const session = window && sessions ? keys.find(({ expr }) => sameExpr(expr, window.expr)) : undefined;
  if (!session) withoutSessions(windowed);
  return { input, source, keys, session };
}

/** An aggregation of the distinct aggregate calls, under a projection that computes the results from them. */
export function aggregate(grouping: Grouping, results: readonly Named[], dialect: Dialect): Plan {
  const aggregation = new Aggregation(grouping, dialect);
  const columns = results.map((result) => aggregation.overGroupsAs(result));
  return project(aggregation.plan(), [...aggregation.keyColumns, ...columns]);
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

/** A name means every column so called. With no names, all columns are compared. */
export function deduplicate(input: Plan, names: readonly string[], withinWatermark: boolean): Plan {
  const output = outputOf(input);
  const called = (name: string): readonly Attribute[] => {
    const matches = output.filter((attribute) => sameName(attribute.name, name));
    return matches.length > 0 ? matches : [resolveName(name, output)];
  };
  const columns = names.length > 0 ? names.flatMap(called) : output;
  const map = columns.find(({ type }) => !isOrderable(type));
  if (map)
    throw new SluiceError(
      'DATATYPE_MISMATCH',
      `Rows cannot be compared by ${quoted(map.name)}, which is ${sqlName(map.type)}. Use map_entries, or leave it out.`,
      { place: { column: map.name } },
    );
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
