// What users import as `F`: every function of the catalog, and those that only the DataFrame API has.
import type * as catalog from '../functions/catalog.js';
import { FUNCTION_NAMES } from '../functions/registry.js';
import { callRecord } from './call-record.js';
import * as columnFunctions from './column-functions.js';
import { DataFrame } from './data-frame.js';
import { planOf } from './frame-rows.js';
import type { FunctionOf } from './function-types.js';
import { arrow_udf, udf } from './udf.js';

const frameFunctions = {
  /** Has a join send this frame to every partition of the other, whatever its size seems to be. */
  broadcast: <Row>(frame: DataFrame<Row>): DataFrame<Row> => {
    const input = planOf(frame);
    return new DataFrame(frame.context, { kind: 'broadcast', input });
  },
  /** Makes a column function of one that is called for each row, with values as `collect` gives them. It may be async. */
  udf,
  /** As `udf`, but the function is called for each batch, with an Arrow vector for each argument. */
  arrow_udf,
};

type Catalog = Omit<typeof catalog, keyof typeof columnFunctions>;

export type Functions = { readonly [Name in keyof Catalog]: FunctionOf<Name, Catalog[Name]> } & typeof columnFunctions &
  typeof frameFunctions;

/** The functions, spelt as SQL spells them. Where one takes a column, a string is its name. See docs/functions.md. */
export const functions = Object.freeze({
  ...Object.fromEntries(FUNCTION_NAMES.map((name) => [name, (...args: readonly unknown[]) => callRecord(name, args)])),
  ...columnFunctions,
  ...frameFunctions,
}) as Functions;
