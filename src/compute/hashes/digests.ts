import crypto from 'node:crypto';
import type { ByteBuffer, Span } from '../bytes.js';

type Digest = (algorithm: string, bytes: Uint8Array) => string;

let hash: Digest | undefined;

/** `crypto.hash` makes no object for each value, but came only with Node 20.12. */
function hexOf(algorithm: string, bytes: Uint8Array): string {
  hash ??= (crypto as { hash?: Digest }).hash ?? ((name, input) => crypto.createHash(name).update(input).digest('hex'));
  return hash(algorithm, bytes);
}

export function hexDigest(out: ByteBuffer, algorithm: string, input: Span): Span {
  out.appendAscii(hexOf(algorithm, input.view()));
  return out;
}

const CRC_OF_BYTE = Int32Array.from({ length: 256 }, (_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1;
  return crc;
});

/** The CRC-32 of zlib, which Node has only from 20.15. */
export function checksum({ bytes, start, end }: Span): number {
  let crc = -1;
  for (let at = start; at < end; at++) crc = (crc >>> 8) ^ CRC_OF_BYTE[(crc ^ bytes[at]) & 0xff];
  return ~crc >>> 0;
}
