// The plan of `describe` and `summary`: one pass that computes every statistic, and then a row for each.

import { quoted, SluiceError, suggest } from '../../errors.js';
import type { Dialect } from '../../functions/definition.js';
import { DOUBLE, isNumeric, STRING } from '../../types/data-type.js';
import { aggregated } from '../build.js';
import { type Attribute, type Call, cast, coerce, column, literal, named, newAttribute } from '../expression.js';
import { outputOf, type Plan } from '../logical.js';
import { call } from './call.js';

const FUNCTIONS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    count: 'count',
    mean: 'avg',
    stddev: 'stddev',
    min: 'min',
    max: 'max',
    count_distinct: 'count',
    approx_count_distinct: 'approx_count_distinct',
  }),
);

function statistic(name: string, attribute: Attribute, dialect: Dialect): Call {
  const value = column(attribute);
  // Text that is no number has no mean.
  const number = attribute.type.kind === 'string' ? cast(value, DOUBLE, 'try', true) : value;
  if (/^(100|\d?\d(\.\d+)?)%$/.test(name))
    return call('approx_percentile', [number, literal(parseFloat(name) / 100, DOUBLE)], dialect);
  const known = FUNCTIONS.get(name);
  if (known)
    return {
      ...call(known, [known === 'avg' || known === 'stddev' ? number : value], dialect),
      distinct: name === 'count_distinct',
    };
  throw new SluiceError(
    'INVALID_ARGUMENT',
    `There is no statistic ${quoted(name)}. ${suggest(name, [...FUNCTIONS.keys(), '50%'])}`,
  );
}

/** Only numbers and strings are described. */
export function summary(input: Plan, statistics: readonly string[], dialect: Dialect): Plan {
  const described = outputOf(input).filter(({ type }) => isNumeric(type) || type.kind === 'string');
  const rows = statistics.map((name) =>
    described.map((attribute) =>
      named(statistic(name.toLowerCase(), attribute, dialect), `${name}(${attribute.name})`),
    ),
  );
  return {
    kind: 'expand',
    input: aggregated(input, [], rows.flat()),
    projections: rows.map((row, index) => [
      literal(statistics[index], STRING),
      ...row.map(({ attribute }) => coerce(column(attribute), STRING)),
    ]),
    output: ['summary', ...described.map(({ name }) => name)].map((name) =>
      newAttribute({ name, type: STRING, nullable: true }),
    ),
  };
}
