// The options that the source and the sink share.
import type { SASLOptions } from 'kafkajs';
import tls from 'node:tls';
import { SluiceError } from '../../src/errors.js';
import { choice, type Option } from '../../src/options.js';
import { csvMessages } from '../csv/messages.js';
import { jsonMessages } from '../json/messages.js';
import type { MessageFormat } from '../messages.js';
import type { Access, Address } from './client/link.js';

export type ValueFormat = 'json' | 'csv' | 'raw';

export const MESSAGE_FORMATS: Readonly<Record<'json' | 'csv', MessageFormat>> = {
  json: jsonMessages,
  csv: csvMessages,
};

const MECHANISMS = ['plain', 'scram-sha-256', 'scram-sha-512'];
const DEFAULT_PORT = 9092;
export const TOPIC_FORM = 'letters, digits, dots, dashes and underscores';

/** The same option with no default. */
export function optional<T>(option: Omit<Option<T>, 'fallback'>): Option<T | undefined> {
  return { ...option, fallback: undefined };
}

export function invalidOptions(problem: string): SluiceError {
  return new SluiceError('INVALID_OPTION', problem);
}

export function isTopicName(name: string): boolean {
  return /^[\w.-]{1,249}$/.test(name) && name !== '.' && name !== '..';
}

/** An array, or text with commas. */
export function listOf(value: unknown): string[] {
  return [value].flat().flatMap((item) =>
    String(item)
      .split(',')
      .map((part) => part.trim()),
  );
}

/** An object, or its JSON. */
export function objectOf(value: unknown): Record<string, unknown> | undefined {
  try {
    const parsed: unknown = typeof value === 'string' ? JSON.parse(value) : value;
    return typeof parsed === 'object' && parsed !== null && !Array.isArray(parsed) ? { ...parsed } : undefined;
  } catch {
    return undefined;
  }
}

function parseAddress(text: string): Address | undefined {
  const match = /^(?:\[([\da-f:.]+)]|([\w.-]+))(?::(\d+))?$/i.exec(text);
  const port = Number(match?.at(3) ?? DEFAULT_PORT);
  return match && port > 0 && port < 65_536 ? { host: match.at(1) ?? match[2], port } : undefined;
}

function parseSsl(text: string, value: unknown): Access['ssl'] | undefined {
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === 'true' && {};
  try {
    // The workers get a copy. Node's own complaints could show a key, so they are not passed on.
    const options = structuredClone(objectOf(value));
    if (options) tls.createSecureContext(options);
    return options;
  } catch {
    return undefined;
  }
}

function parseSasl(value: unknown): SASLOptions | undefined {
  const { mechanism, username, password, ...others } = objectOf(value) ?? {};
  const name = String(mechanism).toLowerCase();
  const complete = MECHANISMS.includes(name) && typeof username === 'string' && typeof password === 'string';
  return complete && Object.keys(others).length === 0
    ? ({ mechanism: name, username, password } as SASLOptions)
    : undefined;
}

export const SHARED_OPTIONS = {
  brokers: optional({
    alias: 'kafka.bootstrap.servers',
    expected: 'one or more of host:port',
    // A mistaken URL may hold a password.
    secret: true,
    parse: (_, value) => {
      const addresses = listOf(value).map(parseAddress);
      return addresses.length > 0 && addresses.every((address) => address !== undefined) ? addresses : undefined;
    },
  }),
  ssl: {
    fallback: false,
    expected: "true, or Node's TLS options with valid keys and no functions",
    secret: true,
    parse: parseSsl,
  } as Option<Access['ssl']>,
  sasl: optional({
    expected: `{ mechanism, username, password }, with the mechanism ${MECHANISMS.join(' or ')}`,
    secret: true,
    parse: (_, value) => parseSasl(value),
  }),
  format: optional(choice<ValueFormat>('json', 'csv', 'raw')),
};

export function accessOf({ brokers, ssl, sasl }: Omit<Access, 'brokers'> & { brokers: Address[] | undefined }): Access {
  if (!brokers) throw invalidOptions('Kafka needs the option brokers, such as "localhost:9092".');
  return { brokers, ssl, sasl };
}
