import { WITHIN_GROUP } from './aggregates/within-group.js';
import * as catalog from './catalog.js';
import { COLLECTION_OPERATORS } from './collections/operators.js';
import { COMPARISONS } from './comparison.js';
import { TIME_OPERATORS } from './datetime/operators.js';
import type { FunctionRecord, ScalarFunction } from './definition.js';
import { LOGIC } from './logic.js';
import { NUMBER_OPERATORS } from './numbers/operators.js';
import { overloaded } from './overloads.js';

/** Where times and numbers share an operator, times come first, since arithmetic would take a string for a number. */
function sharedOperators(): Record<string, ScalarFunction> {
  const shared = Object.entries(TIME_OPERATORS).map(([symbol, forTimes]) => {
    const forNumbers = NUMBER_OPERATORS[symbol];
    return [
      symbol,
      overloaded({ takes: forNumbers.takes, gives: 'any', nulls: 'always' }, forTimes, forNumbers),
    ] as const;
  });
  return { ...NUMBER_OPERATORS, ...Object.fromEntries(shared) };
}

const FUNCTIONS: ReadonlyMap<string, FunctionRecord> = new Map(
  Object.entries<FunctionRecord>({
    ...COMPARISONS,
    ...LOGIC,
    ...sharedOperators(),
    ...COLLECTION_OPERATORS,
    ...WITHIN_GROUP,
    ...catalog,
  }),
);

export const FUNCTION_NAMES: readonly string[] = Object.keys(catalog);

export function findFunction(name: string): FunctionRecord | undefined {
  return FUNCTIONS.get(name);
}

/** For a name that the analyzer has found to be that of a function of this kind. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- only the caller knows the kind
export function functionNamed<Kind extends FunctionRecord['kind'] = FunctionRecord['kind']>(
  name: string,
): Extract<FunctionRecord, { kind: Kind }> {
  return FUNCTIONS.get(name) as Extract<FunctionRecord, { kind: Kind }>;
}
