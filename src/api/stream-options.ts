// The options of the built-in streams, for editors and the compiler. Each connector checks them again when it runs.

import type { ConnectionOptions } from 'node:tls';

export interface StreamReadOptions {
  /** The most rows that one epoch takes. */
  maxRowsPerTrigger?: number;
}

export interface FolderReadOptions extends StreamReadOptions {
  maxFilesPerTrigger?: number;
  /** How long a file must be unchanged before it is read. The default is `'1 second'`. */
  settleTime?: string;
  /** If false, a file that changes or vanishes is warned of, and the query goes on. */
  failOnDataLoss?: boolean;
}

export interface FolderWriteOptions {
  partitionBy?: string | readonly string[];
  /** Rows are held back so that a file appears at most this often. The default is `'1 minute'`. */
  rollInterval?: string;
  /** Unless this much is held, such as `'64m'`. */
  rollBytes?: string | number;
}

export interface ReplayOptions extends StreamReadOptions {
  timeColumn: string;
  /** Seconds of event time for each second on the clock. The default is `'max'`. */
  speed?: number | 'max';
  /** Delays each row by a random time up to this, such as `'5 minutes'`. */
  disorder?: string;
  seed?: number;
  /** The longest pause on the clock between two rows. The default is `'1 second'`. */
  maxPause?: string;
}

interface KafkaOptions {
  brokers: string | readonly string[];
  format?: 'json' | 'csv' | 'raw';
  ssl?: boolean | ConnectionOptions;
  sasl?: { mechanism: 'plain' | 'scram-sha-256' | 'scram-sha-512'; username: string; password: string };
}

export interface KafkaReadOptions extends KafkaOptions, StreamReadOptions {
  topic?: string | readonly string[];
  topicPattern?: string | RegExp;
  /** The default is `'earliest'`. */
  startingOffsets?: 'earliest' | 'latest' | Readonly<Record<string, Readonly<Record<number, number>>>>;
  startingTimestamp?: Date | number | string;
  failOnDataLoss?: boolean;
  groupId?: string;
  includeMetadata?: boolean;
  tombstones?: 'keep' | 'skip';
}

export interface KafkaWriteOptions extends KafkaOptions {
  topic: string;
  /** The column that gives each record's key. */
  key?: string;
  compression?: 'none' | 'gzip' | 'snappy' | 'lz4' | 'zstd';
  /** For a topic that has to be created. */
  partitions?: number;
}
