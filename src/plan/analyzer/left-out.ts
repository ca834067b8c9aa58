// Lets a step read columns that the steps below it have left out, as Spark does.

import { SluiceError } from '../../errors.js';
import { sameName } from '../../types/data-type.js';
import { project } from '../build.js';
import { type Attribute, passOn } from '../expression.js';
import { outputOf, type Plan } from '../logical.js';
import type { Syntax } from '../syntax.js';

const isHidden = ({ hidden = false }: Attribute): boolean => hidden;

/** Builds on the input or, if a column is not found there, on one that has some of those that it left out. */
function retrying<Result>(input: Plan, wanted: (dropped: Attribute) => boolean, build: (plan: Plan) => Result): Result {
  try {
    return build(input);
  } catch (error) {
    if (!(error instanceof SluiceError) || error.code !== 'UNRESOLVED_COLUMN') throw error;
    try {
      return build(widened(input, wanted));
    } catch {
      throw error;
    }
  }
}

/** As in Spark, a filter or a sort may read a column that a projection just below it has left out. */
export function withDroppedColumns(input: Plan, build: (plan: Plan) => Plan): Plan {
  return retrying(
    input,
    () => true,
    (plan) => (plan === input ? build(plan) : project(build(plan), outputOf(input).map(passOn))),
  );
}

/** Any step may read each side's own key after a join on names. An `alias.*` in `list` includes it without naming it. */
export function withHiddenKeys<Result>(
  input: Plan,
  build: (plan: Plan) => Result,
  list: readonly Syntax[] = [],
): Result {
  const hasStar = list.some((syntax) => syntax.kind === 'star' && syntax.of !== undefined);
  return hasStar ? build(widened(input, isHidden)) : retrying(input, isHidden, build);
}

function widened(plan: Plan, wanted: (dropped: Attribute) => boolean): Plan {
  if (plan.kind === 'filter' || plan.kind === 'sort' || plan.kind === 'deduplicate')
    return { ...plan, input: widened(plan.input, wanted) };
  if (plan.kind === 'join') {
    const [left, taken] = [widened(plan.left, isHidden), outputOf(plan.right).map(({ id }) => id)];
    return outputOf(left).some(({ id }) => taken.includes(id)) ? plan : { ...plan, left };
  }
  if (plan.kind !== 'project') return plan;
  const [input, visible] = [widened(plan.input, wanted), outputOf(plan)];
  const dropped = outputOf(input).filter(
    (attribute) => wanted(attribute) && !visible.some(({ id }) => id === attribute.id),
  );
  // One whose name is taken can be reached only through its own frame.
  const shadowed = dropped.map((attribute) =>
    visible.some(({ name }) => sameName(name, attribute.name)) ? { ...attribute, hidden: true } : attribute,
  );
  return shadowed.length > 0 ? project(input, [...shadowed.map(passOn), ...plan.columns]) : plan;
}
