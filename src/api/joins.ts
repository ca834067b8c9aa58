// Reads the arguments of `DataFrame.join`.

import { checkText, invalidArgument } from '../arguments.js';
import { quoted, SluiceError, suggest } from '../errors.js';
import type { Environment } from '../plan/analyzer/environment.js';
import { joinOn, joinUsing, withoutHidden } from '../plan/analyzer/join.js';
import { withHiddenKeys } from '../plan/analyzer/left-out.js';
import type { JoinType, Plan } from '../plan/logical.js';
import { callSyntax } from '../plan/syntax.js';
import { Column, type Expression, expression } from './column.js';

export type JoinOn<Row, Other> = (keyof Row & keyof Other & string) | Expression<Row & Other>;

const JOIN_TYPES: ReadonlyMap<string, JoinType> = new Map(
  Object.entries<JoinType>({
    inner: 'inner',
    cross: 'inner',
    left: 'left',
    leftouter: 'left',
    right: 'right',
    rightouter: 'right',
    full: 'full',
    outer: 'full',
    fullouter: 'full',
    semi: 'semi',
    leftsemi: 'semi',
    anti: 'anti',
    leftanti: 'anti',
  }),
);

function joinType(how: string): JoinType {
  const type = JOIN_TYPES.get(checkText('A join type', how).toLowerCase().replaceAll('_', ''));
  if (type) return type;
  throw new SluiceError(
    'INVALID_ARGUMENT',
    `There is no join type ${quoted(how)}. ${suggest(how, [...JOIN_TYPES.keys()])}`,
  );
}

/** @internal */
export function joinFrames(left: Plan, right: Plan, on: unknown, how: string, environment: Environment): Plan {
  const [type, items] = [joinType(how), [on].flat()];
  if (on === undefined) return joinOn(left, right, type, undefined, environment);
  if (items.length === 0) throw invalidArgument('The columns to join on', 'one or more', on);
  if (!(items[0] instanceof Column)) {
    return withoutHidden(
      joinUsing(
        left,
        right,
        type,
        items.map((name) => checkText('A column to join on', name)),
        environment,
      ),
    );
  }
  const condition = items
    .map((item) => expression('A join condition', item).syntax)
    .reduce((a, b) => callSyntax('and', a, b));
  return withHiddenKeys(left, (input) => withoutHidden(joinOn(input, right, type, condition, environment)));
}
