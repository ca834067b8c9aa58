// Turns `window` and `session_window` among a list of columns into plan nodes and plain expressions.

import type { Zone } from '../../compute/time/zone.js';
import { SluiceError } from '../../errors.js';
import { formatDuration } from '../../types/duration.js';
import { display } from '../display.js';
import { column, type Expr, newAttribute } from '../expression.js';
import type { Plan } from '../logical.js';
import { structOf } from '../structs.js';
import type { Syntax } from '../syntax.js';
import { shifted, timeOf } from '../times.js';
import { Scope } from './resolve.js';

/** The one window in a list, perhaps under an alias. */
function findWindow<Kind extends 'window' | 'session'>(
  list: readonly Syntax[],
  kind: Kind,
): Extract<Syntax, { kind: Kind }> | undefined {
  const found = list.map(unaliased).filter((syntax): syntax is Extract<Syntax, { kind: Kind }> => syntax.kind === kind);
  if (found.length <= 1) return found.at(0);
  throw new SluiceError('INVALID_ARGUMENT', 'A list of columns may hold only one time window.');
}

function unaliased(syntax: Syntax): Syntax {
  return syntax.kind === 'alias' ? unaliased(syntax.operand) : syntax;
}

function replacing(list: readonly Syntax[], window: Syntax, name: string, start: Expr, end: Expr): Syntax[] {
  const operand: Syntax = {
    kind: 'resolved',
    expr: structOf([
      ['start', start],
      ['end', end],
    ]),
  };
  return list.map((syntax) =>
    unaliased(syntax) === window
      ? { kind: 'alias', operand, name: syntax.kind === 'alias' ? syntax.name : name }
      : syntax,
  );
}

/** What a list of columns is computed from, which has a row for each window, and the list as it reads that. */
export function withWindows(
  input: Plan,
  list: readonly Syntax[],
  zone: Zone,
): { source: Plan; list: readonly Syntax[] } {
  const window = findWindow(list, 'window');
  if (!window) return { source: input, list };
  const { shape } = window;
  const time = timeOf(new Scope([input], zone).scalar(window.time, 'the time of a window'), 'window');
  const name = `window(${[display(time, zone, 'name'), ...[shape.size, shape.slide, shape.offset].map(formatDuration)].join(', ')})`;
  const start = newAttribute({ name, type: time.type, nullable: false });
  return {
    source: { kind: 'windows', input, time, shape, start },
    list: replacing(list, window, 'window', column(start), shifted(column(start), shape.size)),
  };
}

/** Each row as a session of its own, which the aggregate merges with others. `session` is its place in the list. */
export function withSession(
  input: Plan,
  list: readonly Syntax[],
  zone: Zone,
): { source: Plan; list: readonly Syntax[]; session: number } | undefined {
  const window = findWindow(list, 'session');
  if (!window) return undefined;
  const scope = new Scope([input], zone);
  const time = timeOf(scope.scalar(window.time, 'the time of a session'), 'session_window');
  return {
    source: { kind: 'filter', input, condition: scope.call('isnotnull', [time]) },
    list: replacing(list, window, 'session_window', time, shifted(time, window.gap)),
    session: list.findIndex((syntax) => unaliased(syntax) === window),
  };
}
