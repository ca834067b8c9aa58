// What users import as `F`: every function of the catalog, and those that only the DataFrame API has.
import type * as catalog from '../functions/catalog.js';
import { FUNCTION_NAMES } from '../functions/registry.js';
import { callRecord } from './call-record.js';
import * as columnFunctions from './column-functions.js';
import type { FunctionOf } from './function-types.js';

type Catalog = Omit<typeof catalog, keyof typeof columnFunctions>;

export type Functions = { readonly [Name in keyof Catalog]: FunctionOf<Name, Catalog[Name]> } & typeof columnFunctions;

/** The functions, spelt as SQL spells them. Where one takes a column, a string is its name. See docs/functions.md. */
export const functions = Object.freeze({
  ...Object.fromEntries(FUNCTION_NAMES.map((name) => [name, (...args: readonly unknown[]) => callRecord(name, args)])),
  ...columnFunctions,
}) as Functions;
