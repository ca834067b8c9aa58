// The operators that run users' functions, and where each thread gets those from.

import type { BatchTransform, PlainFunction, UserCode } from '../compute/user-code.js';
import { callbackFailed, quoted, SluiceError } from '../errors.js';
import { loadModule } from '../load-module.js';
import { invoke } from '../operators/invoke.js';
import type { Operator } from '../operators/stream.js';
import { transformBatches } from '../operators/transform.js';
import type { InvokeNode, TransformNode } from '../plan/physical/node.js';
import { sessionZone, type Settings } from '../settings.js';
import { bindAll } from './compile-node.js';

/** By path. A thread loads a file once. */
const modules = new Map<string, Promise<Readonly<Record<string, unknown>>>>();

async function exportedFunction(path: string, name: string): Promise<PlainFunction> {
  if (!modules.has(path)) modules.set(path, loadModule(path));
  const exports = await modules
    .get(path)
    ?.catch((cause: unknown) => Promise.reject(callbackFailed(`Loading the UDF ${name} from ${path}`, cause)));
  const found = exports?.[name];
  // The file may export the UDF in place of its function.
  if (typeof found === 'function') return ('func' in found ? found.func : found) as PlainFunction;
  throw new SluiceError(
    'INVALID_ARGUMENT',
    `${path} exports no function ${quoted(name)}. Export the UDF's function under that name, or set the option name.`,
  );
}

/** `functions` are the plan's, which only the calling thread has. */
export function compileUserCode(
  node: InvokeNode | TransformNode,
  settings: Settings,
  functions: readonly UserCode[],
): Operator {
  if (node.kind === 'transform') return transformBatches(functions[node.apply] as BatchTransform, node.streaming);
  const [{ udf }, zone] = [node, sessionZone(settings)];
  const [guard, ...args] = bindAll([node.guard, ...node.args], node.input, zone);
  const load = (): PlainFunction | Promise<PlainFunction> =>
    udf.module === undefined ? (functions[node.apply] as PlainFunction) : exportedFunction(udf.module, udf.name);
  return invoke({ udf, load, args, guard, zone });
}
