import { invalidArgument } from '../../arguments.js';
import type { Dialect } from '../../functions/definition.js';
import { array, DOUBLE, INT } from '../../types/data-type.js';
import { extended, filtered, project } from '../build.js';
import { column, type Expr, literal, named, newAttribute, passOn } from '../expression.js';
import { outputOf, type Plan } from '../logical.js';
import { call } from './call.js';
/** Beyond this, the chances of the Poisson distribution are too small for doubles. */
const MAX_COPIES = 100;

/** Keeps each row with a probability or, with replacement, gives it `fraction` times on average. */
export function sample(
  input: Plan,
  fraction: number,
  withReplacement: boolean,
  seed: readonly Expr[],
  dialect: Dialect,
): Plan {
  const most = withReplacement ? MAX_COPIES : 1;
  if (typeof fraction !== 'number' || !(fraction >= 0 && fraction <= most))
    throw invalidArgument('The fraction', `a number from 0 to ${most}`, fraction);
  const draw = call('rand', seed, dialect);

  if (!withReplacement) return filtered(input, [call('<', [draw, literal(fraction, DOUBLE)], dialect)]);

  // A row has an nth copy if its draw is below the chance of having at least n.
  const chances: number[] = [];
  for (
    let [exactly, atLeast] = [Math.exp(-fraction), 1];
    (atLeast -= exactly) > 1e-12;
    exactly *= fraction / chances.length
  )
    chances.push(atLeast);
  const drawn = named(draw, 'draw');
  const [position, element] = [INT, DOUBLE].map((type) => newAttribute({ name: 'chance', type, nullable: false }));
  const copies: Plan = {
    kind: 'generate',
    input: extended(input, [drawn]),
    collection: literal(chances, array(DOUBLE)),
    outer: false,
    position,
    element,
  };
  return project(
    filtered(copies, [call('<', [drawn.attribute, element].map(column), dialect)]),
    outputOf(input).map(passOn),
  );
}
