// The pieces of the requests that kafkajs lacks, or decodes into an object per record.
import { createErrorFromCode, Decoder, Encoder, type Exchange, type TopicEntries } from './kafkajs.js';

export interface TopicPartition {
  readonly topic: string;
  readonly partition: number;
}

export function partitionName({ topic, partition }: TopicPartition): string {
  return `${topic}-${partition}`;
}

/** Keeps the order of the entries, so a topic may come more than once unless they are sorted. */
export function byTopic<Entry extends TopicPartition>(entries: readonly Entry[]): TopicEntries<Entry>[] {
  const topics: { topic: string; partitions: Entry[] }[] = [];
  for (const entry of entries) {
    if (topics.at(-1)?.topic !== entry.topic) topics.push({ topic: entry.topic, partitions: [] });
    topics[topics.length - 1].partitions.push(entry);
  }
  return topics;
}

export function exchange<Result>(
  api: { apiName: string; apiKey: number; apiVersion: number },
  write: (out: Encoder) => void,
  read: (input: Decoder) => Result,
): Exchange<Result> {
  const encode = (): Encoder => {
    const out = new Encoder();
    write(out);
    return out;
  };
  return { request: { ...api, encode }, response: { decode: (payload) => new Decoder(payload), parse: read } };
}

export function checkCode(code: number): void {
  if (code !== 0) throw createErrorFromCode(code);
}

export function readList<Item>(input: Decoder, item: () => Item): Item[] {
  return Array.from({ length: Math.max(input.readInt32(), 0) }, item);
}

// Later versions of a request are "flexible": lengths are varints, one too large, and each structure ends with tags.

export const NO_TAGS = 0;

export function skipTags(input: Decoder): void {
  for (let tags = input.readUVarInt(); tags > 0; tags--) {
    input.readUVarInt();
    input.forward(input.readUVarInt());
  }
}

export function readCompactString(input: Decoder): string {
  return input.readBytes(input.readUVarInt() - 1)?.toString() ?? '';
}

export function readStructures<Item>(input: Decoder, item: () => Item): Item[] {
  return Array.from({ length: Math.max(input.readUVarInt() - 1, 0) }, () => {
    const result = item();
    skipTags(input);
    return result;
  });
}
