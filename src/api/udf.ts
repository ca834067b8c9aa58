// Functions of the user's own, as columns.
import type { Vector as ArrowVector } from 'apache-arrow';
import { existsSync, realpathSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { checkCount, checkOptions, checkText, invalidArgument } from '../arguments.js';
import type { PlainFunction, Udf } from '../compute/user-code.js';
import { SluiceError } from '../errors.js';
import { callSyntax } from '../plan/syntax.js';
import { parseType } from '../types/ddl.js';
import { Column, type Operand, type ReadsOf, toSyntax, valueSyntax } from './column.js';
import type { ValueOfType } from './ddl-types.js';
import type { Loose } from './row-types.js';

export interface UdfOptions {
  /** For column names, plans and errors. The default is the function's own. */
  name?: string;
  /** How many calls of an async function may be pending at once. The default is 8. */
  concurrency?: number;
  /**
   * The path or URL of a file that exports the function under its name. Each worker then loads that file and runs the
   * function. Without this it runs on the calling thread, where it may use any variable.
   */
  module?: string | URL;
}

const DEFAULT_CONCURRENCY = 8;

/** Call it with columns. A string is a column's name. */
export interface UserDefinedFunction<Result = Loose, Func = unknown> {
  <const Args extends readonly Operand[]>(...columns: Args): Column<Result | null, string, ReadsOf<Args[number]>>;
  /** The function that it was made from. */
  readonly func: Func;
}

const descriptions = new WeakMap<object, Udf>();

/** @internal */
export function modulePath(module: string | URL): string {
  const path =
    module instanceof URL || checkText('The option module', module).startsWith('file:')
      ? fileURLToPath(module)
      : module;
  if (!existsSync(path))
    throw new SluiceError(
      'PATH_NOT_FOUND',
      `${path} does not exist. Give the module as new URL('./file.js', import.meta.url).`,
      { place: { file: path } },
    );
  const script = process.argv.at(1);
  if (script === undefined || !existsSync(script) || realpathSync(script) !== realpathSync(path))
    return realpathSync(path);
  throw new SluiceError(
    'INVALID_ARGUMENT',
    `${path} is the running script, which each worker would run again. Move the function to a file of its own.`,
  );
}

function define(
  func: unknown,
  returnType: string,
  options: UdfOptions,
  vectorized: boolean,
): UserDefinedFunction<Loose, Loose> {
  if (typeof func !== 'function') throw invalidArgument('A UDF', 'a function', func);
  const {
    name = func.name,
    concurrency = DEFAULT_CONCURRENCY,
    module,
  } = checkOptions('udf', options, ['name', 'concurrency', 'module']);
  if (module !== undefined && name === '')
    throw new SluiceError('INVALID_ARGUMENT', 'A UDF with a module needs the name of its export. Set the option name.');
  const description: Udf = {
    name: name === '' ? 'udf' : checkText("A UDF's name", name),
    type: parseType(checkText("A UDF's return type", returnType)),
    vectorized,
    concurrency: checkCount('The concurrency', concurrency, 1),
    module: module === undefined ? undefined : modulePath(module),
    call: func as PlainFunction,
  };
  const apply = (...columns: readonly unknown[]): Column =>
    new Column({
      ...callSyntax(
        description.name,
        ...columns.map((arg) => (typeof arg === 'string' ? toSyntax(arg) : valueSyntax(arg))),
      ),
      udf: description,
    });
  descriptions.set(apply, description);
  return Object.assign(apply, { func });
}

/** Calls a function for each row, with values as `collect` gives them, nulls too. It may be async. */
export function udf<Func extends (...args: Loose[]) => unknown, Type extends string = 'string'>(
  func: Func,
  returnType?: Type,
  options: UdfOptions = {},
): UserDefinedFunction<ValueOfType<Type>, Func> {
  return define(func, returnType ?? 'string', options, false);
}

type Values = ArrowVector | ArrayLike<unknown>;

/** Calls a function for each batch, with an Arrow vector for each argument. It gives a vector or an array, or a promise of one. */
export function arrow_udf<Func extends (...args: ArrowVector[]) => Values | Promise<Values>, Type extends string>(
  func: Func,
  returnType: Type,
  options: UdfOptions = {},
): UserDefinedFunction<ValueOfType<Type>, Func> {
  return define(func, returnType, options, true);
}

/** A session's UDFs for SQL, from `session.udf`. */
export class UdfRegistration {
  readonly #udfs: Map<string, Udf>;

  /** @internal */
  constructor(udfs: Map<string, Udf>) {
    this.#udfs = udfs;
  }

  /** Lets SQL and `F.expr` call a UDF, or a function with its return type, by this name. It hides a built-in one. */
  register<Defined extends UserDefinedFunction>(name: string, udf: Defined): Defined;
  register<Func extends (...args: Loose[]) => unknown, Type extends string = 'string'>(
    name: string,
    func: Func,
    returnType?: Type,
    options?: UdfOptions,
  ): UserDefinedFunction<ValueOfType<Type>, Func>;
  register(name: string, func: PlainFunction, returnType?: string, options: UdfOptions = {}): unknown {
    const defined = descriptions.has(func)
      ? func
      : udf(func, returnType, { ...(options.module === undefined && { name }), ...options });
    this.#udfs.set(checkText("A UDF's name", name).toLowerCase(), descriptions.get(defined) as Udf);
    return defined;
  }
}
