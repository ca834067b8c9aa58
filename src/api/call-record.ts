// Turns JavaScript arguments into the syntax of a call, as the function's record says to.

import { invalidArgument } from '../arguments.js';
import { parameterAt, parametersOf } from '../functions/parameters.js';
import { functionNamed } from '../functions/registry.js';
import { callSyntax, type Syntax } from '../plan/syntax.js';
import { Column, toColumn, toSyntax, valueSyntax } from './column.js';
import type { Loose } from './row-types.js';

let lambdaCount = 0;

/** The function is called once, now, with a Column for each of its parameters. */
function lambdaSyntax(given: unknown): Syntax {
  if (typeof given !== 'function') throw invalidArgument('A lambda', 'a function from Columns to a Column', given);
  // Numbered, so that they hide no column and no parameter of an outer lambda.
  const variables = Array.from({ length: Math.max(given.length, 1) }, () => `lambda_${++lambdaCount}`);
  return {
    kind: 'lambda',
    variables,
    body: valueSyntax((given as (...columns: Column[]) => unknown)(...variables.map((name) => toColumn(name)))),
  };
}

/** @internal */
export function callRecord(name: string, given: readonly unknown[]): Column<Loose, Loose> {
  const record = functionNamed(name);
  const present = given.slice(0, given.findLastIndex((arg) => arg !== undefined) + 1);
  // As in PySpark, any number of columns may also come as one list.
  const spreads =
    present.length === 1 && Array.isArray(present[0]) && parametersOf(record).some(({ repeats }) => repeats);
  const args = (spreads ? (present[0] as unknown[]) : present).map((arg, index) => {
    const parameter = parameterAt(record, index);
    if (parameter?.kind === 'lambda') return lambdaSyntax(arg);
    return typeof arg === 'string' && !parameter?.takesValues ? toSyntax(arg) : valueSyntax(arg);
  });
  return new Column(callSyntax(name, ...args));
}
