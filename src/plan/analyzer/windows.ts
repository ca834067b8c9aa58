// Turns `window` and `session_window` among a list of columns into plan nodes and plain expressions.

import { SluiceError } from '../../errors.js';
import { formatDuration } from '../../types/duration.js';
import { filtered } from '../build.js';
import { column, type Expr, type Named, named, newAttribute, sameExpr } from '../expression.js';
import type { Plan } from '../logical.js';
import { located } from '../sql-position.js';
import { structOf } from '../structs.js';
import { resolved, type Syntax, unaliased } from '../syntax.js';
import { shifted, timeOf } from '../times.js';
import type { Environment } from './environment.js';
import { Scope } from './scope.js';

type TimeWindowSyntax = Extract<Syntax, { kind: 'window' | 'session' }>;

export interface Windowed {
  /** What the columns are computed from: the input, or its rows by window. */
  readonly source: Plan;
  /** The list as it reads that. */
  readonly list: readonly Syntax[];
  readonly window?: Named;
  /** Whether the window is each row's own session, which an aggregate must merge with others. */
  readonly sessions: boolean;
}

const isTimeWindowSyntax = (syntax: Syntax): syntax is TimeWindowSyntax =>
  syntax.kind === 'window' || syntax.kind === 'session';

export function withWindows(input: Plan, list: readonly Syntax[], environment: Environment): Windowed {
  const scope = new Scope([input], environment);
  const found = list
    .map(unaliased)
    .filter(isTimeWindowSyntax)
    .map((syntax) => {
      const name = syntax.kind === 'window' ? 'window' : 'session_window';
      const time = located(syntax.at, () => timeOf(scope.scalar(syntax.time, 'the time of a window'), name));
      const lengths =
        syntax.kind === 'window' ? [syntax.shape.size, syntax.shape.slide, syntax.shape.offset] : [syntax.gap];
      return { syntax, name, time, text: `${name}(${[scope.text(time), ...lengths.map(formatDuration)].join(', ')})` };
    });
  if (found.length === 0) return { source: input, list, sessions: false };
  const [{ syntax, name, time, text }] = found;
  if (found.some((other) => other.text !== text || !sameExpr(other.time, time))) {
    throw new SluiceError('INVALID_ARGUMENT', 'A list of columns may hold only one time window.');
  }

  const start = newAttribute({ name: text, type: time.type, nullable: false });
  const [source, from, length]: [Plan, Expr, number] =
    syntax.kind === 'window'
      ? [{ kind: 'windows', input, time, shape: syntax.shape, start }, column(start), syntax.shape.size]
      : [filtered(input, [scope.call('isnotnull', time)]), time, syntax.gap];
  const window = named(structOf(Object.entries({ start: from, end: shifted(from, length) })), name);
  const replaced = list.map((item): Syntax =>
    isTimeWindowSyntax(unaliased(item))
      ? { kind: 'alias', operand: resolved(window.expr), names: item.kind === 'alias' ? item.names : [name] }
      : item,
  );
  return { source, list: replaced, window, sessions: syntax.kind === 'session' };
}

/** For a list that is not grouped by. */
export function withoutSessions(windowed: Windowed): Windowed {
  if (windowed.sessions) throw new SluiceError('INVALID_ARGUMENT', 'session_window belongs directly in groupBy.');
  return windowed;
}
