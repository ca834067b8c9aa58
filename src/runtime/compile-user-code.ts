// The operators that run users' functions, and where each thread gets those from.

import { rowTransform } from '../compute/interop/row-transform.js';
import {
  type BatchTransform,
  exportedFunction,
  type PlainFunction,
  type UdfDescription,
  type UserCode,
} from '../compute/user-code.js';
import { callbackFailed } from '../errors.js';
import { loadModule } from '../load-module.js';
import { invoke } from '../operators/invoke.js';
import type { Operator } from '../operators/stream.js';
import { transformBatches } from '../operators/transform.js';
import type { InvokeNode, TransformNode } from '../plan/physical/node.js';
import { sessionZone, type Settings } from '../settings.js';
import { bindAll } from './compile-node.js';

/** By path. A thread loads a file once. */
const modules = new Map<string, Promise<Readonly<Record<string, unknown>>>>();

async function loadFunction(udf: Pick<UdfDescription, 'name' | 'module'>, path: string): Promise<PlainFunction> {
  if (!modules.has(path)) modules.set(path, loadModule(path));
  const exports = await modules
    .get(path)
    ?.catch((cause: unknown) => Promise.reject(callbackFailed(`Loading the UDF ${udf.name} from ${path}`, cause)));
  return exportedFunction(exports ?? {}, udf);
}

function transformOf(
  { exported, apply, input, output }: TransformNode,
  settings: Settings,
  functions: readonly UserCode[],
): BatchTransform {
  if (!exported) return functions[apply] as BatchTransform;
  const shape = {
    before: input.output,
    after: output,
    argument: exported.argument,
    zone: sessionZone(settings),
    batchRows: settings.batchRows,
  };
  return rowTransform(() => loadFunction(exported, exported.module), shape);
}

/** `functions` are the plan's, which only the calling thread has. */
export function compileUserCode(
  node: InvokeNode | TransformNode,
  settings: Settings,
  functions: readonly UserCode[],
): Operator {
  if (node.kind === 'transform') return transformBatches(transformOf(node, settings, functions), node.streaming);
  const [{ udf }, zone] = [node, sessionZone(settings)];
  const [guard, ...args] = bindAll([node.guard, ...node.args], node.input, zone);
  const load = (): PlainFunction | Promise<PlainFunction> =>
    udf.module === undefined ? (functions[node.apply] as PlainFunction) : loadFunction(udf, udf.module);
  return invoke({ udf, load, args, guard, zone });
}
