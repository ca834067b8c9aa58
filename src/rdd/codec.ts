// Items cross an exchange as text. That is JSON, with `{"$": kind, "v": content}` for what JSON lacks. Written as a key,
// equal items give equal text, which is what the engine groups and joins by.
import { inspect } from 'node:util';
import { isPlainObject } from '../arguments.js';
import { SluiceError } from '../errors.js';

const MAX_DEPTH = 200;

const tagged = (kind: string, content: string): string => `{"$":"${kind}","v":${content}}`;

function refusal(what: string): SluiceError {
  const kinds =
    'null, undefined, booleans, numbers, bigints, strings, Dates, Uint8Arrays, arrays, plain objects, Maps and Sets';
  return new SluiceError(
    'INVALID_ARGUMENT',
    `An RDD cannot hold ${what}. Items that are shuffled, cached or collected are made of ${kinds}.`,
  );
}

function write(value: unknown, isKey: boolean, depth: number): string {
  switch (typeof value) {
    case 'number':
      if (Number.isFinite(value) && (isKey || !Object.is(value, -0))) return String(value);
      return tagged('number', `"${inspect(value)}"`);
    case 'string':
      return JSON.stringify(value);
    case 'boolean':
      return String(value);
    case 'bigint':
      return tagged('bigint', `"${value}"`);
    case 'undefined':
      return tagged('undefined', '0');
    case 'object':
      if (depth > MAX_DEPTH) throw refusal(`an item that refers to itself, or is nested more than ${MAX_DEPTH} deep`);
      return value === null ? 'null' : writeObject(value, isKey, depth + 1);
    default:
      throw refusal(inspect(value));
  }
}

function writeObject(value: object, isKey: boolean, depth: number): string {
  if (Array.isArray(value)) {
    let text = '[';
    for (let index = 0; index < value.length; index++)
      text += (index > 0 ? ',' : '') + write(value[index], isKey, depth);
    return `${text}]`;
  }
  if (value instanceof Date) return tagged('date', write(value.getTime(), isKey, depth));
  const unordered = (parts: string[]): string => (isKey ? parts.sort() : parts).join();
  const listed = (items: Iterable<unknown>): string =>
    `[${unordered(Array.from(items, (item) => write(item, isKey, depth)))}]`;
  if (isPlainObject(value)) {
    if (Object.hasOwn(value, '$')) return tagged('object', listed(Object.entries(value)));
    return `{${unordered(Object.keys(value).map((name) => `${JSON.stringify(name)}:${write(value[name], isKey, depth)}`))}}`;
  }
  if (value instanceof Map) return tagged('map', listed(value));
  if (value instanceof Set) return tagged('set', listed(value));
  if (value instanceof Uint8Array) return tagged('bytes', `"${Buffer.from(value).toString('base64')}"`);
  throw refusal(
    value instanceof Promise
      ? 'a promise, as an async function gives: await it in mapPartitions'
      : `a ${value.constructor.name}`,
  );
}

export const encode = (item: unknown): string => write(item, false, 0);

/** The order of an object's properties and of a Map or a Set does not count, and neither does the sign of 0. */
export const encodeKey = (key: unknown): string => write(key, true, 0);

const REVIVERS: Readonly<Record<string, (content: never) => unknown>> = {
  number: Number,
  bigint: BigInt,
  undefined: () => undefined,
  date: (time: number) => new Date(time),
  object: Object.fromEntries,
  map: (entries: [unknown, unknown][]) => new Map(entries),
  set: (items: unknown[]) => new Set(items),
  bytes: (text: string) => new Uint8Array(Buffer.from(text, 'base64')),
};

/** In place. The reviver of `JSON.parse` is slower, and would drop what is `undefined`. */
function revive(parsed: unknown): unknown {
  if (typeof parsed !== 'object' || parsed === null) return parsed;
  const parts = parsed as Record<string, unknown>;
  if (typeof parts.$ === 'string') return REVIVERS[parts.$](revive(parts.v) as never);
  for (const name of Object.keys(parts)) if (typeof parts[name] === 'object') parts[name] = revive(parts[name]);
  return parsed;
}

export function decode(text: string): unknown {
  const parsed: unknown = JSON.parse(text);
  return text.includes('{"$"') ? revive(parsed) : parsed;
}
