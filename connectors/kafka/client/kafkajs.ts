// The parts of kafkajs that lie below its consumer and producer: connections, SASL and the request codecs. They are not
// its public API, which is why its version is pinned.
import { createRequire } from 'node:module';
import type { ISocketFactory, SASLOptions } from 'kafkajs';

export interface Encoder {
  writeInt8(value: number): this;
  writeInt16(value: number): this;
  writeInt32(value: number): this;
  writeInt64(value: number): this;
  writeString(value: string | null): this;
  writeUVarInt(value: number): this;
  writeUVarIntString(value: string): this;
  writeBuffer(value: Buffer): this;
}

export interface Decoder {
  readInt16(): number;
  readInt32(): number;
  readInt64(): bigint;
  readBoolean(): boolean;
  readString(): string | null;
  readUVarInt(): number;
  /** Without a length, it reads one first. */
  readBytes(length?: number): Buffer | null;
  forward(bytes: number): void;
}

export interface Exchange<Result> {
  readonly request: { apiKey: number; apiVersion: number; apiName: string; encode(): Encoder };
  readonly response: { decode(payload: Buffer): object; parse(decoded: never): Result };
}

interface RequestQueue {
  readonly pending: readonly unknown[];
  scheduleCheckPendingRequests(): void;
  destroy(): void;
}

export interface Connection {
  readonly requestQueue: RequestQueue;
  send<Result>(exchange: Exchange<Result>): Promise<Result>;
}

interface PoolOptions {
  readonly host: string;
  readonly port: number;
  readonly sasl: SASLOptions | undefined;
  readonly clientId: string;
  readonly logger: object;
  readonly socketFactory: ISocketFactory;
  readonly connectionTimeout: number;
  readonly requestTimeout: number;
  readonly enforceRequestTimeout: boolean;
}

interface ConnectionPool {
  /** The first serves every request of a `Broker` but its fetches. */
  readonly pool: readonly Connection[];
}

export interface TopicEntries<Entry> {
  readonly topic: string;
  readonly partitions: readonly Entry[];
}

export interface ProducerIdentity {
  readonly transactionalId: string | null;
  readonly producerId: string;
  readonly producerEpoch: number;
}

type Offsets = readonly TopicEntries<{ partition: number; offset: number }>[];

/** Each request throws the first error code in its response. */
export interface Broker {
  readonly versions: Readonly<Partial<Record<number, { minVersion: number; maxVersion: number }>>>;
  connect(): Promise<void>;
  listOffsets(request: {
    isolationLevel: number;
    topics: readonly TopicEntries<{ partition: number; timestamp: number }>[];
  }): Promise<{ responses: TopicEntries<{ partition: number; offset: string }>[] }>;
  findGroupCoordinator(request: {
    groupId: string;
    coordinatorType: number;
  }): Promise<{ coordinator: { host: string; port: number } }>;
  offsetCommit(request: {
    groupId: string;
    groupGenerationId: number;
    memberId: string;
    topics: Offsets;
  }): Promise<unknown>;
  createTopics(request: {
    topics: { topic: string; numPartitions: number; replicationFactor: number }[];
    timeout: number;
  }): Promise<unknown>;
  describeConfigs(request: {
    resources: { type: number; name: string; configNames: string[] }[];
  }): Promise<{ resources: { configEntries: { configValue: string }[] }[] }>;
  initProducerId(request: {
    transactionalId: string | null;
    transactionTimeout: number;
  }): Promise<{ producerId: string; producerEpoch: number }>;
  addPartitionsToTxn(request: ProducerIdentity & { topics: TopicEntries<number>[] }): Promise<unknown>;
  addOffsetsToTxn(request: ProducerIdentity & { groupId: string }): Promise<unknown>;
  txnOffsetCommit(request: ProducerIdentity & { groupId: string; topics: Offsets }): Promise<unknown>;
  endTxn(request: ProducerIdentity & { transactionResult: boolean }): Promise<unknown>;
}

const require = createRequire(import.meta.url);

export const Encoder = require('kafkajs/src/protocol/encoder') as new () => Encoder;
export const Decoder = require('kafkajs/src/protocol/decoder') as new (bytes: Buffer) => Decoder;
export const { createErrorFromCode } = require('kafkajs/src/protocol/error') as {
  createErrorFromCode: (code: number) => Error;
};

const ignore = (): void => undefined;
const SILENT: object = { namespace: () => SILENT, debug: ignore, info: ignore, warn: ignore, error: ignore };

/** A broker that is not connected yet, and the connection that it will use. */
export function createBroker(options: Omit<PoolOptions, 'logger'>): { broker: Broker; connection: Connection } {
  // Loaded here, since a query that is only planned needs neither.
  const Pool = require('kafkajs/src/network/connectionPool') as new (options: PoolOptions) => ConnectionPool;
  const Broker = require('kafkajs/src/broker') as new (options: object) => Broker;
  const connectionPool = new Pool({ ...options, logger: SILENT });
  const [connection] = connectionPool.pool;
  const queue = connection.requestQueue;
  const schedule = queue.scheduleCheckPendingRequests.bind(queue);
  // Left alone, this check sets its own timer again every millisecond, for as long as the connection is open.
  queue.scheduleCheckPendingRequests = () => {
    if (queue.pending.length > 0) schedule();
  };
  return { broker: new Broker({ connectionPool, logger: SILENT }), connection };
}
