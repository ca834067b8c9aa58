import type { AbortedTransaction } from '../records/log-slice.js';
import { ERROR_CODES } from './faults.js';
import type { Exchange } from './kafkajs.js';
import type { Address } from './link.js';
import {
  byTopic,
  checkCode,
  exchange,
  NO_TAGS,
  readCompactString,
  readList,
  readStructures,
  skipTags,
  type TopicPartition,
} from './wire.js';

export const READ_UNCOMMITTED = 0;
export const READ_COMMITTED = 1;
const UUID_BYTES = 16;

export interface TopicMetadata {
  readonly topic: string;
  /** Differs once the topic is deleted and created again. */
  readonly id: string;
  readonly code: number;
  readonly internal: boolean;
  /** By partition. */
  readonly leaders: readonly (Address | undefined)[];
}

export interface Metadata {
  readonly brokers: readonly Address[];
  readonly controller: Address | undefined;
  readonly topics: readonly TopicMetadata[];
}

/** Of these topics, or else of all. This is the first version that gives their ids. It creates none. */
export function metadataRequest(names: readonly string[] | undefined): Exchange<Metadata> {
  return exchange(
    { apiName: 'Metadata', apiKey: 3, apiVersion: 10 },
    (out) => {
      out.writeUVarInt(NO_TAGS).writeUVarInt(names ? names.length + 1 : 0);
      for (const name of names ?? [])
        out.writeBuffer(Buffer.alloc(UUID_BYTES)).writeUVarIntString(name).writeUVarInt(NO_TAGS);
      // Three flags, all off: create topics, and list the operations allowed on the cluster and on the topics.
      out.writeBuffer(Buffer.alloc(3)).writeUVarInt(NO_TAGS);
    },
    (input) => {
      skipTags(input);
      input.forward(4); // throttle time
      const brokers = new Map(
        readStructures(input, () => {
          const [id, host, port] = [input.readInt32(), readCompactString(input), input.readInt32()];
          readCompactString(input); // rack
          return [id, { host, port }] as const;
        }),
      );
      readCompactString(input); // cluster id
      const controller = brokers.get(input.readInt32());
      const topics = readStructures(input, () => {
        const [code, topic] = [input.readInt16(), readCompactString(input)];
        const [id, internal] = [(input.readBytes(UUID_BYTES) as Buffer).toString('base64url'), input.readBoolean()];
        const leaders: (Address | undefined)[] = [];
        readStructures(input, () => {
          input.forward(2); // error code, which a missing leader implies
          leaders[input.readInt32()] = brokers.get(input.readInt32());
          input.forward(4); // leader epoch
          // All replicas, those in sync, and those offline.
          for (let list = 0; list < 3; list++) input.forward(4 * (input.readUVarInt() - 1));
        });
        input.forward(4); // allowed operations
        return { topic, id, code, internal, leaders };
      });
      return { brokers: [...brokers.values()], controller, topics };
    },
  );
}

export interface FetchLimits {
  readonly waitMillis: number;
  /** The first partition that has data gives one whole batch, whatever these say. */
  readonly bytes: number;
  readonly partitionBytes: number;
}

export interface Fetched extends TopicPartition {
  readonly code: number;
  readonly aborted: readonly AbortedTransaction[];
  readonly records: Uint8Array;
}

/** Always `read_committed`, and without a fetch session. */
export function fetchRequest(
  wanted: readonly (TopicPartition & { offset: number })[],
  limits: FetchLimits,
): Exchange<Fetched[]> {
  return exchange(
    { apiName: 'Fetch', apiKey: 1, apiVersion: 10 },
    (out) => {
      const topics = byTopic(wanted);
      const [notAReplica, minBytes, noSession, noEpoch, noLogStart, forgottenTopics] = [-1, 1, 0, -1, -1, 0];
      out.writeInt32(notAReplica).writeInt32(limits.waitMillis).writeInt32(minBytes).writeInt32(limits.bytes);
      out.writeInt8(READ_COMMITTED).writeInt32(noSession).writeInt32(noEpoch).writeInt32(topics.length);
      for (const { topic, partitions } of topics) {
        out.writeString(topic).writeInt32(partitions.length);
        for (const { partition, offset } of partitions) {
          out.writeInt32(partition).writeInt32(noEpoch).writeInt64(offset);
          out.writeInt64(noLogStart).writeInt32(limits.partitionBytes);
        }
      }
      out.writeInt32(forgottenTopics);
    },
    (input) => {
      input.forward(4); // throttle time
      checkCode(input.readInt16());
      input.forward(4); // session id
      return readList(input, () => {
        const topic = input.readString() as string;
        return readList(input, () => {
          const [partition, code] = [input.readInt32(), input.readInt16()];
          input.forward(3 * 8); // high watermark, last stable offset, log start
          const aborted = readList(input, () => ({
            producerId: Number(input.readInt64()),
            firstOffset: Number(input.readInt64()),
          }));
          return { topic, partition, code, aborted, records: input.readBytes() ?? new Uint8Array(0) };
        });
      }).flat();
    },
  );
}

const ALL_REPLICAS = -1;
const REPLICATION_MILLIS = 25_000;

/** One record batch for each of some partitions. It gives the error code of each. */
export function produceRequest(
  transactionalId: string | null,
  topic: string,
  batches: readonly { partition: number; bytes: Buffer }[],
): Exchange<{ partition: number; code: number }[]> {
  return exchange(
    { apiName: 'Produce', apiKey: 0, apiVersion: 7 },
    (out) => {
      out.writeString(transactionalId).writeInt16(ALL_REPLICAS).writeInt32(REPLICATION_MILLIS);
      out.writeInt32(1).writeString(topic).writeInt32(batches.length);
      for (const { partition, bytes } of batches) out.writeInt32(partition).writeInt32(bytes.length).writeBuffer(bytes);
    },
    (input) =>
      readList(input, () => {
        input.readString();
        return readList(input, () => {
          const [partition, code] = [input.readInt32(), input.readInt16()];
          input.forward(3 * 8); // base offset, append time, log start
          return { partition, code: code === ERROR_CODES.duplicateSequence ? ERROR_CODES.none : code };
        });
      }).flat(),
  );
}

/** A group's offset, or -1. This version can refuse to answer while a transaction might still change it. */
export function stableOffsetRequest(groupId: string, { topic, partition }: TopicPartition): Exchange<number> {
  return exchange(
    { apiName: 'OffsetFetch', apiKey: 9, apiVersion: 7 },
    (out) => {
      const [listOfOne, requireStable] = [2, 1];
      out.writeUVarInt(NO_TAGS).writeUVarIntString(groupId).writeUVarInt(listOfOne).writeUVarIntString(topic);
      out.writeUVarInt(listOfOne).writeInt32(partition).writeUVarInt(NO_TAGS);
      out.writeInt8(requireStable).writeUVarInt(NO_TAGS);
    },
    (input) => {
      skipTags(input);
      input.forward(4); // throttle time
      const offsets = readStructures(input, () => {
        readCompactString(input);
        return readStructures(input, () => {
          input.forward(4); // partition
          const offset = Number(input.readInt64());
          input.forward(4); // leader epoch
          readCompactString(input); // metadata
          checkCode(input.readInt16());
          return offset;
        });
      });
      checkCode(input.readInt16());
      return offsets.flat().at(0) ?? -1;
    },
  );
}
