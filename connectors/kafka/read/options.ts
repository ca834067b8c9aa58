import { encodeText } from '../../../src/compute/bytes.js';
import { parseTimestamp } from '../../../src/compute/text/parse-time.js';
import type { Zone } from '../../../src/compute/time/zone.js';
import { quoted } from '../../../src/errors.js';
import { choice, flag, type Option, parseOptions } from '../../../src/options.js';
import type { ReadRequest } from '../../../src/plan/connector.js';
import type { Field } from '../../../src/types/data-type.js';
import { EARLIEST, LATEST } from '../client/cluster.js';
import type { Access } from '../client/link.js';
import type { TopicPartition } from '../client/wire.js';
import {
  accessOf,
  invalidOptions,
  isTopicName,
  listOf,
  objectOf,
  optional,
  SHARED_OPTIONS,
  TOPIC_FORM,
  type ValueFormat,
} from '../options.js';

/** Where a new query starts: at a time, `EARLIEST` or `LATEST`, except in the partitions that are given an offset. */
export interface Start {
  readonly time: number;
  readonly offsets: readonly (TopicPartition & { offset: number })[];
}

/** What a worker needs to know. */
export interface ReadConfig {
  readonly access: Access;
  readonly format: ValueFormat;
  /** The columns inside a value. */
  readonly schema: readonly Field[];
  readonly skipTombstones: boolean;
  readonly failOnDataLoss: boolean;
}

export interface SourceConfig {
  readonly read: ReadConfig;
  /** Sorted names, or a pattern. */
  readonly topics: readonly string[] | RegExp;
  readonly start: Start;
  readonly groupId: string | undefined;
  readonly includeMetadata: boolean;
}

function parseTopics(value: unknown): string[] | undefined {
  const names = [...new Set(listOf(value))].sort();
  return names.length > 0 && names.every(isTopicName) ? names : undefined;
}

function parsePattern(text: string, value: unknown): RegExp | undefined {
  try {
    // The other flags make a pattern remember where it last matched.
    return value instanceof RegExp ? new RegExp(value.source, value.flags.replace(/[gy]/g, '')) : new RegExp(text);
  } catch {
    return undefined;
  }
}

function parseOffsets(text: string): Start | undefined {
  if (/^(earliest|latest)$/i.test(text)) return { time: /^e/i.test(text) ? EARLIEST : LATEST, offsets: [] };
  const topics = objectOf(text);
  const offsets = [];
  for (const [topic, given] of Object.entries(topics ?? {})) {
    const partitions = objectOf(given);
    if (!partitions) return undefined;
    for (const [partition, offset] of Object.entries(partitions)) {
      if (!/^\d+$/.test(partition) || !/^(-[12]|\d{1,15})$/.test(String(offset))) return undefined;
      offsets.push({ topic, partition: Number(partition), offset: Number(offset) });
    }
  }
  return topics && { time: EARLIEST, offsets };
}

function timeOption(zone: Zone): Option<Start | undefined> {
  return optional({
    expected: 'a Date, milliseconds since 1970, or a time such as 2020-01-31T08:00:00Z',
    parse: (text) => {
      const bytes = encodeText(text);
      const time = /^-?\d+$/.test(text)
        ? Number(text)
        : Math.ceil(Number(parseTimestamp(bytes, 0, bytes.length, zone)) / 1000);
      return Number.isSafeInteger(time) ? { time: Math.max(time, 0), offsets: [] } : undefined;
    },
  });
}

export function sourceConfig({ options: given, fields, paths }: ReadRequest, zone: Zone): SourceConfig {
  const options = parseOptions('kafka', given, {
    ...SHARED_OPTIONS,
    topic: optional({
      alias: 'subscribe',
      expected: `one or more names of ${TOPIC_FORM}`,
      parse: (_, value) => parseTopics(value),
    }),
    topicPattern: optional({ alias: 'subscribePattern', expected: 'a regular expression', parse: parsePattern }),
    startingOffsets: optional({
      expected: 'earliest, latest, or offsets such as {"trips":{"0":23,"1":-2}}',
      parse: parseOffsets,
    }),
    startingTimestamp: timeOption(zone),
    failOnDataLoss: flag(true),
    groupId: optional({ expected: 'a name', parse: (text) => text || undefined }),
    includeMetadata: flag(false),
    tombstones: choice('keep', 'skip'),
  });
  const access = accessOf(options);
  const topics = options.topic ?? options.topicPattern;
  const format = options.format ?? (fields ? 'json' : 'raw');
  if (paths.length > 0) throw invalidOptions(`Kafka has no path such as ${quoted(paths[0])}. Use the option topic.`);
  if (!topics || (options.topic && options.topicPattern))
    throw invalidOptions('Kafka needs one of the options topic and topicPattern, and not both.');
  if (options.startingOffsets && options.startingTimestamp)
    throw invalidOptions('Give the kafka option startingOffsets or startingTimestamp, and not both.');
  if (format === 'raw' && fields)
    throw invalidOptions('Raw Kafka messages have fixed columns. Drop the schema, or set format to json or csv.');
  if (format !== 'raw' && !fields)
    throw invalidOptions(`Kafka messages in ${format} need a schema, such as "id BIGINT, name STRING".`);
  // A tombstone is null in every column.
  const schema = (fields ?? []).map((field) => ({ ...field, nullable: true }));
  return {
    read: {
      access,
      format,
      schema,
      skipTombstones: options.tombstones === 'skip',
      failOnDataLoss: options.failOnDataLoss,
    },
    topics,
    start: options.startingOffsets ?? options.startingTimestamp ?? { time: EARLIEST, offsets: [] },
    groupId: options.groupId,
    includeMetadata: options.includeMetadata,
  };
}
