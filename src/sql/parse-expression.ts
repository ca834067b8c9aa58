// A Pratt parser of Spark's expressions.

import { literal } from '../plan/expression.js';
import { callSyntax, type Syntax } from '../plan/syntax.js';
import { BOOLEAN } from '../types/data-type.js';
import { Cursor } from './cursor.js';
import { parsePrimary, parseSubquery, seesSubquery } from './parse-primary.js';

/** From the loosest to the tightest. NOT and the predicates, such as IS NULL and IN, lie between AND and `=`. */
const LEVELS: readonly (readonly string[])[] = [
  ['OR'],
  ['AND'],
  ['IS', 'NOT', '!', 'IN', 'BETWEEN', 'LIKE', 'ILIKE', 'RLIKE', 'REGEXP'],
  ['=', '==', '<=>', '<>', '!=', '<', '<=', '>', '>=', '!<', '!>'],
  ['|'],
  ['^'],
  ['&'],
  ['<<', '>>', '>>>'],
  ['+', '-', '||'],
  ['*', '/', '%', 'DIV'],
];
const [PREDICATE, COMPARISON, UNARY] = [2, 3, LEVELS.length];

/** The operators whose function has another name. */
const FUNCTION_OF: Readonly<Partial<Record<string, string>>> = {
  '==': '=',
  '<>': '=',
  '!=': '=',
  '!<': '>=',
  '!>': '<=',
  '||': 'concat',
};
const PREFIX_FUNCTIONS: Readonly<Partial<Record<string, string>>> = { '-': 'unary -', '+': 'positive', '~': '~' };

const not = (operand: Syntax): Syntax => callSyntax('not', operand);

/** An expression of the operators from level `loosest` on. */
export function parseExpression(cursor: Cursor, loosest: number = 0): Syntax {
  let left = parseOperand(cursor);
  for (;;) {
    const [{ at }, operator] = [cursor, cursor.spelling()];
    const level = LEVELS.findIndex((operators) => operators.includes(operator));
    if (level < loosest) return left;
    if (level === PREDICATE) {
      left = { ...parsePredicate(cursor, left), at };
      continue;
    }
    cursor.take();
    const applied = {
      ...callSyntax(FUNCTION_OF[operator] ?? operator.toLowerCase(), left, parseExpression(cursor, level + 1)),
      at,
    };
    left = operator === '<>' || operator === '!=' ? not(applied) : applied;
  }
}

/** An expression with no AND, OR or predicate at its top. */
export function parseValue(cursor: Cursor): Syntax {
  return parseExpression(cursor, COMPARISON);
}

function parseOperand(cursor: Cursor): Syntax {
  const [{ at }, operator] = [cursor, cursor.spelling()];
  if (operator === 'NOT' || operator === '!') {
    cursor.take();
    return { ...not(parseExpression(cursor, PREDICATE)), at };
  }
  const name = operator === '-' && cursor.peek(1).kind === 'number' ? undefined : PREFIX_FUNCTIONS[operator];
  if (name !== undefined) {
    cursor.take();
    return { ...callSyntax(name, parseExpression(cursor, UNARY)), at };
  }
  let operand: Syntax = { at, ...parsePrimary(cursor) };
  for (;;) {
    if (cursor.accept('::')) operand = { kind: 'cast', operand, type: cursor.type(), at };
    else if (cursor.accept('.'))
      operand = { kind: 'field', operand, at: cursor.at, name: cursor.name("a field's name") };
    else if (!cursor.accept('[')) return operand;
    else {
      operand = { ...callSyntax('getitem', operand, parseExpression(cursor)), at };
      cursor.expect(']');
    }
  }
}

function parsePredicate(cursor: Cursor, subject: Syntax): Syntax {
  if (cursor.accept('IS')) return parseIs(cursor, subject);
  const negated = cursor.oneOf('NOT', '!') !== undefined;
  const negatedIfSo = (test: Syntax): Syntax => (negated ? not(test) : test);
  const word = cursor.oneOf('BETWEEN', 'IN', 'LIKE', 'ILIKE', 'RLIKE', 'REGEXP');
  switch (word) {
    case undefined:
      throw cursor.unexpected('IN, BETWEEN or LIKE');
    case 'BETWEEN': {
      const low = parseValue(cursor);
      cursor.expect('AND');
      return negatedIfSo(callSyntax('between', subject, low, parseValue(cursor)));
    }
    case 'IN': {
      const isRow = subject.kind === 'call' && subject.name === 'struct';
      const inQuery = seesSubquery(cursor) && parseSubquery(cursor, 'in', isRow ? subject.args : [subject]);
      return negatedIfSo(inQuery || callSyntax('in', subject, ...parseList(cursor)));
    }
    case 'RLIKE':
    case 'REGEXP':
      return negatedIfSo(callSyntax('rlike', subject, parseValue(cursor)));
    default: {
      const like = (...args: readonly Syntax[]): Syntax =>
        negatedIfSo(callSyntax(word.toLowerCase(), subject, ...args));
      const quantifier = cursor.spelling(1) === '(' ? cursor.oneOf('ANY', 'SOME', 'ALL') : undefined;
      if (quantifier) {
        const any = quantifier !== 'ALL';
        const tests = parseList(cursor).map((pattern) => like(pattern));
        return callSyntax(
          `${negated ? 'not ' : ''}like ${any ? 'any' : 'all'}`,
          subject,
          tests.reduce((a, b) => callSyntax(any ? 'or' : 'and', a, b)),
        );
      }
      const pattern = parseValue(cursor);
      return cursor.accept('ESCAPE') ? like(pattern, parseValue(cursor)) : like(pattern);
    }
  }
}

function parseIs(cursor: Cursor, subject: Syntax): Syntax {
  const negated = cursor.oneOf('NOT', '!') !== undefined;
  const word = cursor.oneOf('NULL', 'UNKNOWN', 'TRUE', 'FALSE', 'DISTINCT FROM');
  if (word === undefined) throw cursor.unexpected('NULL, TRUE, FALSE or DISTINCT FROM');
  if (word === 'NULL' || word === 'UNKNOWN') return callSyntax(negated ? 'isnotnull' : 'isnull', subject);
  const same = callSyntax(
    '<=>',
    subject,
    word === 'DISTINCT FROM' ? parseValue(cursor) : literal(word === 'TRUE', BOOLEAN),
  );
  return negated === (word === 'DISTINCT FROM') ? same : not(same);
}

export function parseList(cursor: Cursor): Syntax[] {
  return cursor.bracketed(() => cursor.list(() => parseExpression(cursor)));
}

/** An item of a select list. `bare` allows an alias with no AS. */
export function parseAliased(cursor: Cursor, bare: boolean = true): Syntax {
  return withAlias(cursor, parseExpression(cursor), bare);
}

export function withAlias(cursor: Cursor, operand: Syntax, bare: boolean): Syntax {
  if (!cursor.accept('AS') && !(bare && cursor.seesAlias())) return operand;
  return {
    kind: 'alias',
    operand,
    at: operand.at,
    names: cursor.sees('(') ? cursor.names() : [cursor.name('an alias')],
  };
}

export function parseSortKey(cursor: Cursor): Syntax {
  return withDirection(cursor, parseExpression(cursor));
}

export function withDirection(cursor: Cursor, operand: Syntax): Extract<Syntax, { kind: 'order' }> {
  const descending = cursor.oneOf('ASC', 'DESC') === 'DESC';
  const nulls = cursor.oneOf('NULLS FIRST', 'NULLS LAST');
  return { kind: 'order', operand, descending, nullsFirst: nulls ? nulls === 'NULLS FIRST' : !descending };
}
