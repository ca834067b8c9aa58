// What the watermark says about a column: a function of the watermark, which no row that is on time lies before.

import { exact } from '../../compute/exact.js';
import { MICROS_PER_SECOND } from '../../compute/time/calendar.js';
import { type Truncation, TRUNCATIONS } from '../../compute/time/truncate.js';
import type { Zone } from '../../compute/time/zone.js';
import { formatDuration } from '../../types/duration.js';
import type { Expr } from '../expression.js';

export type Bound =
  | { readonly kind: 'watermark'; readonly delay: number }
  | { readonly kind: 'shift'; readonly of: Bound; readonly micros: number }
  /** Earlier by the most that the zone's clocks can change. */
  | { readonly kind: 'swing'; readonly of: Bound }
  | { readonly kind: 'truncate'; readonly of: Bound; readonly unit: string }
  | { readonly kind: 'least'; readonly of: readonly Bound[] };

/** A time that a row or a group has, and when the watermark has passed it. */
export interface Expiry {
  readonly time: Expr;
  readonly bound: Bound;
}

export function shiftBound(bound: Bound, micros: number): Bound {
  if (bound.kind === 'shift') return shiftBound(bound.of, bound.micros + micros);
  return micros === 0 ? bound : { kind: 'shift', of: bound, micros };
}

export function leastBound(bounds: readonly Bound[]): Bound {
  const delays = bounds.flatMap((bound) => (bound.kind === 'watermark' ? [bound.delay] : []));
  // A query has one watermark, whatever the delays of its inputs.
  return delays.length === bounds.length
    ? { kind: 'watermark', delay: Math.max(...delays) }
    : { kind: 'least', of: bounds };
}

/** For a finite watermark. */
export function boundAt(bound: Bound, watermark: number, zone: Zone): number {
  switch (bound.kind) {
    case 'watermark':
      return watermark;
    case 'shift':
      return boundAt(bound.of, watermark, zone) + bound.micros;
    case 'swing':
      return boundAt(bound.of, watermark, zone) - zone.swing() * MICROS_PER_SECOND;
    case 'truncate':
      return Number(
        (TRUNCATIONS.get(bound.unit) as Truncation).apply(exact(BigInt(boundAt(bound.of, watermark, zone))), zone),
      );
    case 'least':
      return Math.min(...bound.of.map((inner) => boundAt(inner, watermark, zone)));
  }
}

export function describeBound(bound: Bound): string {
  switch (bound.kind) {
    case 'watermark':
      return 'watermark';
    case 'shift':
      return `${describeBound(bound.of)} ${bound.micros < 0 ? '-' : '+'} ${formatDuration(Math.abs(bound.micros))}`;
    case 'swing':
      return `${describeBound(bound.of)} - any change of the clocks`;
    case 'truncate':
      return `${bound.unit} of ${describeBound(bound.of)}`;
    case 'least':
      return `least(${bound.of.map(describeBound).join(', ')})`;
  }
}
