import { checkOptions, checkText, invalidArgument } from '../arguments.js';
import { rowTransform } from '../compute/interop/row-transform.js';
import type { PlainFunction } from '../compute/user-code.js';
import { newAttribute } from '../plan/expression.js';
import { outputOf, type Plan } from '../plan/logical.js';
import type { Chunks } from './connectors.js';
import type { Context } from './context.js';
import { fieldsOf, type SchemaLike } from './schema.js';
import { modulePath } from './udf.js';

/** Gets the rows of one partition in order, an array at a time. It is usually an async generator. */
export type PartitionMapper<Row, Argument = undefined> = (
  chunks: AsyncIterable<Row[]>,
  argument: Argument,
) => Chunks | Promise<Chunks>;

export interface MapPartitionsOptions<Argument = undefined> {
  /** As for a UDF: a file that exports the function under its name. With it, the function runs on the workers. */
  readonly module?: string | URL;
  /** For plans, and to find it in the module. The default is the function's own. */
  readonly name?: string;
  /** The function's second argument. Workers get a copy, so with a module it must be plain data. */
  readonly argument?: Argument;
}

function copied(argument: unknown): unknown {
  try {
    return structuredClone(argument);
  } catch {
    throw invalidArgument('With a module, the argument of mapPartitions', 'plain data', argument);
  }
}

/** @internal */
export function mappedPartitions(
  { zone, settings }: Context,
  input: Plan,
  mapper: unknown,
  schema: SchemaLike | undefined,
  options: MapPartitionsOptions<unknown>,
): Plan {
  if (typeof mapper !== 'function') throw invalidArgument('The first argument of mapPartitions', 'a function', mapper);
  const {
    module,
    name = mapper.name,
    argument,
  } = checkOptions('mapPartitions', options, ['module', 'name', 'argument']);
  const before = outputOf(input);
  const after = schema === undefined ? before : fieldsOf(schema);
  const exported =
    module === undefined
      ? undefined
      : {
          name: checkText('With a module, the name of the function', name),
          module: modulePath(module),
          argument: copied(argument),
        };
  const apply = rowTransform(() => mapper as PlainFunction, {
    before,
    after,
    argument,
    zone,
    batchRows: settings.batchRows,
  });
  return { kind: 'transform', name: 'mapPartitions', input, apply, exported, output: after.map(newAttribute) };
}
