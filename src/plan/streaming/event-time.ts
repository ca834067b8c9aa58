// Follows event time through a plan: which of its columns the watermark bounds, and how.

import { sameType } from '../../types/data-type.js';
import { type Attribute, column, conjuncts, type Expr, isCallTo, type Named, sameExpr } from '../expression.js';
import { type Aggregate, isStreaming, type Join, outputOf, type Plan } from '../logical.js';
import { fieldsIn } from '../structs.js';
import { type Bound, type Expiry, leastBound, shiftBound } from './bound.js';
import { asShift, boundAfter, reversed, sumOf } from './shift.js';

/** The columns, and fields of columns, that have a bound. */
export function eventTimes(plan: Plan): Expiry[] {
  switch (plan.kind) {
    case 'scan':
    case 'process':
      return [];
    case 'watermark':
      return [{ time: column(plan.time), bound: { kind: 'watermark', delay: plan.delay } }];
    case 'project':
      return carried(plan.columns, eventTimes(plan.input));
    case 'alias':
      return carried(byPosition(plan.output, plan.input), eventTimes(plan.input));
    case 'aggregate':
      return groupExpiries(plan);
    case 'transform': {
      // A column that keeps its name and type is taken to keep its values.
      const kept = plan.output.flatMap((attribute) =>
        outputOf(plan.input)
          .filter(({ name, type }) => name === attribute.name && sameType(type, attribute.type))
          .map((old) => ({ attribute, expr: column(old) })),
      );
      return carried(kept, eventTimes(plan.input));
    }
    case 'expand': {
      const times = eventTimes(plan.input);
      return inAll(
        plan.projections.map((exprs) =>
          carried(
            exprs.map((expr, index) => ({ attribute: plan.output[index], expr })),
            times,
          ),
        ),
      );
    }
    case 'windows': {
      const times = eventTimes(plan.input);
      const bound = boundOf(plan.time, times);
      // A window is closed once the bound has reached its end.
      return bound ? [...times, { time: column(plan.start), bound: shiftBound(bound, 1 - plan.shape.size) }] : times;
    }
    case 'union':
      return inAll(plan.inputs.map((input) => carried(byPosition(plan.output, input), eventTimes(input))));
    case 'join': {
      const streams = [plan.left, plan.right].filter(isStreaming);
      return streams.length === 2
        ? joinedTimes(plan)
        : (streams.length === 1 ? streams : [plan.left, plan.right]).flatMap(eventTimes);
    }
    default:
      return eventTimes(plan.input);
  }
}

/** The times that have a bound in every one of several sources of rows. */
function inAll([first, ...rest]: readonly (readonly Expiry[])[]): Expiry[] {
  return first.flatMap(({ time, bound }) => {
    const others = rest.flatMap((times) => boundOf(time, times) ?? []);
    return others.length === rest.length ? [{ time, bound: leastBound([bound, ...others]) }] : [];
  });
}

/** The column that `withWatermark` named, if the plan still has it. */
export function ownEventTime(plan: Plan): Expiry | undefined {
  return eventTimes(plan).find(({ time, bound }) => time.kind === 'column' && bound.kind === 'watermark');
}

export function boundOf(expr: Expr, times: readonly Expiry[]): Bound | undefined {
  const { base, distance } = asShift(expr);
  const known = times.find(({ time }) => sameExpr(time, base));
  if (known) return boundAfter(known.bound, distance);
  if (!isCallTo(base, 'date_trunc') || base.args[0].kind !== 'literal' || base.args[0].value === null) return undefined;
  const of = boundOf(base.args[1], times);
  return of && boundAfter({ kind: 'truncate', of, unit: (base.args[0].value as string).toLowerCase() }, distance);
}

function byPosition(output: readonly Attribute[], input: Plan): Named[] {
  return outputOf(input).map((attribute, index) => ({ attribute: output[index], expr: column(attribute) }));
}

function carried(columns: readonly Named[], times: readonly Expiry[]): Expiry[] {
  return columns.flatMap(({ attribute, expr }) => {
    const [inner, outer] = [expr, column(attribute)].map((value) => [
      value,
      ...fieldsIn(value).map(([, field]) => field),
    ]);
    return inner.flatMap((value, index) =>
      [boundOf(value, times) ?? []].flat().map((bound) => ({ time: outer[index], bound })),
    );
  });
}

/** When a group is complete, in terms of the aggregate's output. */
export function groupExpiries({ input, keys, sessions }: Aggregate): Expiry[] {
  if (!sessions) return carried(keys, eventTimes(input));
  // A session can grow until the bound has passed its end.
  const bound = boundOf(keys[0].expr, eventTimes(input));
  return bound ? [{ time: column(keys[1].attribute), bound }] : [];
}

/** A condition that keeps a time on the other side from being too long after one on this side. */
export interface TimeLimit {
  readonly own: Expiry;
  readonly other: Expiry;
  /** The other side's rows that are still to come match no time of this side before it. */
  readonly earliest: Bound;
}

export function timeLimits(join: Join, side: 'left' | 'right'): TimeLimit[] {
  const [ours, theirs] = [join[side], join[side === 'left' ? 'right' : 'left']].map(eventTimes);
  const expiry = (time: Expr, times: readonly Expiry[]): Expiry | undefined => {
    const bound = boundOf(time, times);
    return bound && { time, bound };
  };
  return conjuncts(join.condition).flatMap((condition) => {
    if (condition.kind !== 'call') return [];
    const [a, b] = condition.args;
    const orders =
      {
        '<': [[a, b]],
        '<=': [[a, b]],
        '>': [[b, a]],
        '>=': [[b, a]],
        '=': [
          [a, b],
          [b, a],
        ],
      }[condition.name] ?? [];
    return orders.flatMap((order) => {
      const [lesser, greater] = order.map(asShift);
      const [other, own] = [expiry(lesser.base, theirs), expiry(greater.base, ours)];
      const distance = sumOf(lesser.distance, reversed(greater.distance));
      return own && other ? [{ own, other, earliest: boundAfter(other.bound, distance) }] : [];
    });
  });
}

/** When a row of one side can match no more. */
export function joinExpiries(join: Join, side: 'left' | 'right'): Expiry[] {
  return timeLimits(join, side).map(({ own, earliest }) => ({ time: own.time, bound: earliest }));
}

/** A row comes out no later than it is dropped, so a time is bounded by the lesser of its own bound and its expiry. */
function joinedTimes(join: Join): Expiry[] {
  return (['left', 'right'] as const).flatMap((side) =>
    timeLimits(join, side).map(({ own, earliest }) => ({
      time: own.time,
      bound: leastBound([own.bound, earliest]),
    })),
  );
}
