// A job's parameters, from flags or from a file.
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Job, JobContext, Param } from '../api/job.js';
import { quoted, SluiceError, suggest } from '../errors.js';
import { withFlags } from './common-flags.js';

export type Params = JobContext['params'];

function parseNumber(text: string): number {
  const value = text.trim() === '' ? NaN : Number(text.replaceAll('_', ''));
  if (!Number.isFinite(value)) throw new InvalidArgumentError('It must be a number.');
  return value;
}

function flagFor(name: string, { type, description, required = false, default: fallback }: Param): Option {
  const value = { string: ' <value>', number: ' <number>', list: ' <values...>', boolean: '' }[type];
  const flag = new Option(`--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}${value}`, description);
  // `noCache` is a parameter of its own, and not the opposite of one.
  flag.negate = false;
  if (type === 'number') flag.argParser(parseNumber);
  if (fallback !== undefined) flag.default(fallback);
  return flag.makeOptionMandatory(required);
}

/**
 * Gives a command a flag for each parameter, and those of Sluice's own whose names the job leaves free, so that a flag
 * of a later version breaks no job. The list `positional` is given with no flag. The result reads both after parsing.
 */
export function withParams(
  command: Command,
  params: Readonly<Record<string, Param>>,
  ours: readonly Option[],
  positional?: string,
): () => { params: Params; flags: object } {
  const own = Object.entries(params).map(([name, param]) => ({ name, param, flag: flagFor(name, param) }));
  for (const { name, param, flag } of own) {
    if (name === positional) command.argument(`<${name}...>`, param.description);
    else command.addOption(flag);
  }
  const free = ours.filter(
    (our) => !own.some(({ flag }) => flag.long === our.long || flag.attributeName() === our.attributeName()),
  );
  withFlags(command, free);
  return () => {
    const given = command.opts<Params>();
    const values = own.map(({ name, param, flag }) => [
      name,
      name === positional
        ? command.args
        : (given[flag.attributeName()] ?? (param.type === 'boolean' ? false : undefined)),
    ]);
    const flags = Object.entries(given).filter(([name]) => free.some((our) => our.attributeName() === name));
    return { params: Object.fromEntries(values) as Params, flags: Object.fromEntries(flags) };
  };
}

/** Checks values that came as JSON, and adds the defaults. A list may be given as its one item. */
export function checkParams({ params = {} }: Job, given: Readonly<Record<string, unknown>>): Params {
  const wrong = (problem: string): SluiceError => new SluiceError('INVALID_PARAMETER', problem);
  for (const name of Object.keys(given))
    if (!Object.hasOwn(params, name))
      throw wrong(`The job has no parameter ${quoted(name)}. ${suggest(name, Object.keys(params))}`);
  const values = Object.entries(params).map(([name, { type, required, default: fallback }]) => {
    const value = given[name] ?? fallback ?? (type === 'boolean' ? false : undefined);
    if (value === undefined && required) throw wrong(`The job needs the parameter ${name}.`);
    if (value === undefined) return [name, value];
    const items: unknown[] = type === 'list' ? [value].flat() : [value];
    if (items.length > 0 && items.every((item) => typeof item === (type === 'list' ? 'string' : type)))
      return [name, type === 'list' ? items : value];
    throw wrong(`The parameter ${name} must be a ${type === 'list' ? 'list of strings' : type}.`);
  });
  return Object.fromEntries(values) as Params;
}

/** The scheduler gives these two to each run. */
export function withoutInterval(job: Job): Job {
  const params = Object.entries(job.params ?? {}).filter(([name]) => !['intervalStart', 'intervalEnd'].includes(name));
  return { ...job, params: Object.fromEntries(params) };
}
