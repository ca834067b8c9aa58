// `WITHIN GROUP (ORDER BY ...)` after an aggregate. It calls another record, which takes the order as more arguments.

import { SluiceError } from '../errors.js';
import { findFunction } from '../functions/registry.js';
import { defaultsOf } from '../plan/analyzer/call.js';
import { literal } from '../plan/expression.js';
import type { CallSyntax, Syntax } from '../plan/syntax.js';
import { STRING } from '../types/data-type.js';
import type { Cursor } from './cursor.js';
import { parseExpression, withDirection } from './parse-expression.js';

export function parseWithinGroup(
  cursor: Cursor,
  name: string,
  args: readonly Syntax[],
): Pick<CallSyntax, 'name' | 'args'> {
  const [{ at }, ordered, plain] = [cursor, `${name} within group`, findFunction(name)];
  if (!cursor.accept('WITHIN GROUP')) {
    if (plain ?? !findFunction(ordered)) return { name, args };
    throw new SluiceError('INVALID_ARGUMENT', `${name} must be followed by WITHIN GROUP (ORDER BY ...).`);
  }
  if (!findFunction(ordered)) throw cursor.error(`${name} does not take WITHIN GROUP.`, at);
  const keys = cursor.bracketed(() => {
    cursor.expect('ORDER BY');
    return cursor.list(() => parseKey(cursor)).flat();
  });
  return { name: ordered, args: [...args, ...(plain ? defaultsOf(plain, args.length) : []), ...keys] };
}

function parseKey(cursor: Cursor): Syntax[] {
  const { operand, descending, nullsFirst } = withDirection(cursor, parseExpression(cursor));
  return [operand, literal(`${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`, STRING)];
}
