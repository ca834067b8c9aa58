// Calls of functions, with the few that SQL gives a syntax of their own, and their windows.

import { checkDuration } from '../arguments.js';
import type { Exact } from '../compute/exact.js';
import { type Frame, type FrameBound, literal } from '../plan/expression.js';
import { located } from '../plan/sql-position.js';
import { callSyntax, type Syntax, type WindowSyntax } from '../plan/syntax.js';
import { windowShape } from '../plan/times.js';
import { isMonths, STRING } from '../types/data-type.js';
import { Cursor } from './cursor.js';
import { parseAliased, parseExpression, parseSortKey, parseValue } from './parse-expression.js';
import { parseWithinGroup } from './parse-within-group.js';

type Form = (cursor: Cursor, name: string) => Syntax;

const TIME_UNIT = /^(YEAR|QUARTER|MONTH|WEEK|DAY|DAYOFYEAR|HOUR|MINUTE|SECOND|MILLISECOND|MICROSECOND)$/;

const text = (value: string): Syntax => literal(value, STRING);

/** A function whose arguments may be parted by these words, in place of commas. */
function partedBy(...words: readonly string[]): Form {
  return (cursor, name) => {
    const args = [parseValue(cursor)];
    while (cursor.accept(',') || cursor.accept(words.at(args.length - 1) ?? ',')) args.push(parseValue(cursor));
    return callSyntax(name, ...args);
  };
}

/** With three arguments it is `target`, and the first is a unit that needs no quotes. */
function withUnit(target: string): Form {
  return (cursor, name) => {
    const args = cursor.list(() => parseExpression(cursor));
    const [unit, ...rest] = args;
    if (args.length !== 3) return callSyntax(name, ...args);
    if (unit.kind === 'name' && TIME_UNIT.test(unit.text.toUpperCase()))
      return callSyntax(target, text(unit.text), ...rest);
    throw cursor.error(`${name} takes a unit such as DAY or HOUR, with no quotes.`, unit.at);
  };
}

const parseCast: Form = (cursor, name) => {
  const operand = parseExpression(cursor);
  cursor.expect('AS');
  return { kind: 'cast', operand, type: cursor.type(), orNull: name === 'try_cast' };
};

const parseTrim: Form = (cursor) => {
  const side = cursor.oneOf('BOTH', 'LEADING', 'TRAILING');
  const args = cursor.sees('FROM') ? [] : cursor.list(() => parseExpression(cursor));
  if (cursor.accept('FROM')) args.push(parseExpression(cursor));
  return callSyntax(side === 'LEADING' ? 'ltrim' : side === 'TRAILING' ? 'rtrim' : 'trim', ...args);
};

const parseTimeWindow: Form = (cursor, name) => {
  const { at } = cursor;
  const [time, ...rest] = cursor.list(() => parseExpression(cursor));
  const [length, slide, offset] = rest
    .map((arg) => (arg.kind === 'resolved' ? arg.expr : arg))
    .map((arg) => {
      if (arg.kind !== 'literal') throw cursor.error(`The lengths of ${name} must be literals.`, at);
      return arg.type.kind === 'interval' && !isMonths(arg.type) ? `${arg.value as Exact} microseconds` : arg.value;
    });
  return located(at, () =>
    name === 'window'
      ? { kind: 'window', time, shape: windowShape(length, slide, offset) }
      : { kind: 'session', time, gap: checkDuration("A session's gap", length, 1) },
  );
};

const FORMS: ReadonlyMap<string, Form> = new Map(
  Object.entries<Form>({
    cast: parseCast,
    try_cast: parseCast,
    trim: parseTrim,
    window: parseTimeWindow,
    session_window: parseTimeWindow,
    extract: (cursor, name) => {
      const field = cursor.spelling(1) === 'FROM' ? text(cursor.take().text) : parseValue(cursor);
      if (!cursor.accept(',')) cursor.expect('FROM');
      return callSyntax(name, field, parseValue(cursor));
    },
    position: (cursor, name) => {
      const part = parseValue(cursor);
      if (cursor.accept('IN')) return callSyntax('locate', part, parseValue(cursor));
      return callSyntax(name, part, ...(cursor.accept(',') ? cursor.list(() => parseValue(cursor)) : []));
    },
    substring: partedBy('FROM', 'FOR'),
    substr: partedBy('FROM', 'FOR'),
    overlay: partedBy('PLACING', 'FROM', 'FOR'),
    ...Object.fromEntries(['timestampadd', 'dateadd', 'date_add'].map((name) => [name, withUnit('timestampadd')])),
    ...Object.fromEntries(
      ['timestampdiff', 'datediff', 'date_diff', 'timediff'].map((name) => [name, withUnit('timestampdiff')]),
    ),
  }),
);

export function parseCall(cursor: Cursor): Syntax {
  const { at } = cursor;
  const name = cursor.name().toLowerCase();
  const form = cursor.spelling(1) === ')' ? undefined : FORMS.get(name);
  if (form) return cursor.bracketed(() => form(cursor, name));

  const nulls = (): boolean | undefined => {
    const words = cursor.oneOf('IGNORE NULLS', 'RESPECT NULLS');
    return words && words === 'IGNORE NULLS';
  };
  cursor.expect('(');
  const distinct = [',', ')'].includes(cursor.spelling(1)) ? false : cursor.oneOf('DISTINCT', 'ALL') === 'DISTINCT';
  const args = cursor.sees(')') ? [] : cursor.list(() => parseAliased(cursor, false));
  const inner = nulls();
  cursor.expect(')');
  const called = parseWithinGroup(cursor, name, args);
  const filter = cursor.accept('FILTER ( WHERE') ? parseExpression(cursor) : undefined;
  if (filter) cursor.expect(')');
  const ignoreNulls = nulls() ?? inner;
  // Spark's column names then forget that these two were called by their longer names.
  const shown = ignoreNulls ? called.name.replace(/^(first|last)_value$/, '$1') : called.name;
  const operand: Syntax = {
    kind: 'call',
    name: shown,
    args: called.args,
    distinct,
    filter,
    ignoreNulls,
    byName: true,
    at,
  };
  return cursor.accept('OVER') ? { kind: 'over', operand, window: parseWindow(cursor) } : operand;
}

/** A window, or the name of one that a WINDOW clause defines. */
export function parseWindow(cursor: Cursor): WindowSyntax | string {
  if (!cursor.sees('(')) return cursor.name('a window');
  return cursor.bracketed(() => {
    if (cursor.spelling(1) === ')') return cursor.name('a window');
    const partitionBy = cursor.oneOf('PARTITION BY', 'DISTRIBUTE BY') ? cursor.list(() => parseExpression(cursor)) : [];
    const orderBy = cursor.oneOf('ORDER BY', 'SORT BY') ? cursor.list(() => parseSortKey(cursor)) : [];
    const unit = cursor.oneOf('ROWS', 'RANGE');
    return { partitionBy, orderBy, frame: unit && parseFrame(cursor, unit === 'ROWS' ? 'rows' : 'range') };
  });
}

function parseFrame(cursor: Cursor, unit: Frame['unit']): Frame<Syntax> {
  const bound = (unbounded: string): FrameBound<Syntax> => {
    if (cursor.accept('CURRENT ROW')) return { kind: 'current' };
    if (cursor.accept('UNBOUNDED')) {
      cursor.expect(unbounded);
      return { kind: 'unbounded' };
    }
    const offset = parseValue(cursor);
    if (cursor.accept('PRECEDING')) return { kind: 'preceding', offset };
    cursor.expect('FOLLOWING');
    return { kind: 'following', offset };
  };
  const [hasEnd, start] = [cursor.accept('BETWEEN'), bound('PRECEDING')];
  if (hasEnd) cursor.expect('AND');
  return { unit, start, end: hasEnd ? bound('FOLLOWING') : { kind: 'current' } };
}
