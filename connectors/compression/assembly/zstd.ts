// Decompresses the blocks of ZSTD (RFC 8878). The caller reads the frames around them.
import { FAILED } from './zstd/bits';
import { startChecksum } from './zstd/checksum';
import { decodeFourStreams, decodeOneStream, readCodes } from './zstd/huffman';
import { carryOut, decodeSequences, forgetSequences, resolveOffsets, SEQUENCE_BYTES } from './zstd/sequences';

export { addToChecksum, checksum } from './zstd/checksum';

const LARGEST_BLOCK: usize = 128 << 10;
const SHORTEST_MATCH: usize = 3;
/** Copies work in whole vectors, and a damaged table is read to its end before that is noticed. */
const SPARE_BYTES: usize = 1024;

const LITERALS_AT: usize = 1 << 16;
const SEQUENCES_AT: usize = LITERALS_AT + LARGEST_BLOCK + SPARE_BYTES;
export const INPUT_AT: usize = SEQUENCES_AT + (SEQUENCE_BYTES / SHORTEST_MATCH) * LARGEST_BLOCK;
export const OUTPUT_AT: usize = INPUT_AT + LARGEST_BLOCK + SPARE_BYTES;

const RAW: u32 = 0;
const REPEATED: u32 = 1;
const WITH_CODES: u32 = 2;

/** A block may use the codes of an earlier one in its frame. */
let hasCodes = false;
let literals: usize = 0;
let literalCount: usize = 0;

export function startFrame(): void {
  hasCodes = false;
  forgetSequences();
  startChecksum();
}

/** Gives where they end in the input. */
function readLiterals(at: usize, end: usize): usize {
  const header = load<u64>(at);
  const kind = (<u32>header) & 3;
  const format = ((<u32>header) >> 2) & 3;
  literals = LITERALS_AT;
  if (kind == RAW || kind == REPEATED) {
    literalCount = <usize>(format & 1 ? (header >> 4) & (format == 1 ? 0xfff : 0xfffff) : (header >> 3) & 31);
    at += format & 1 ? 2 + (format >> 1) : 1;
    if (literalCount > LARGEST_BLOCK) return FAILED;
    if (kind == RAW) return (literals = at) + literalCount;
    memory.fill(literals, load<u8>(at), literalCount);
    return at + 1;
  }
  const width = 6 + 4 * max<u32>(format, 1);
  const mask = (1 << width) - 1;
  literalCount = (<usize>(header >> 4)) & mask;
  at += (4 + 2 * width) >> 3;
  const after = at + ((<usize>(header >> (4 + width))) & mask);
  if (after > end || literalCount > LARGEST_BLOCK) return FAILED;
  if (kind == WITH_CODES) hasCodes = (at = readCodes(at, after)) != FAILED;
  if (!hasCodes) return FAILED;
  const isSound =
    format == 0
      ? decodeOneStream(at, after, literals, literalCount)
      : decodeFourStreams(at, after, literals, literalCount);
  return isSound ? after : FAILED;
}

/**
 * Decompresses the block at `INPUT_AT` to `out`, which needs room for the largest block and 16 bytes. The frame's output
 * so far starts at `earliest`. Gives where the output ends, or 0 if the block is not sound.
 */
export function decompressBlock(length: usize, earliest: usize, out: usize): usize {
  const end = INPUT_AT + length;
  let at = readLiterals(INPUT_AT, end);
  if (at == FAILED || at >= end) return FAILED;
  let count: usize = load<u8>(at++);
  if (count == 255) {
    count = 0x7f00 + <usize>load<u16>(at);
    at += 2;
  } else if (count >= 128) count = ((count - 128) << 8) + load<u8>(at++);
  if (count > LARGEST_BLOCK / SHORTEST_MATCH) return FAILED;
  const last = SEQUENCES_AT + SEQUENCE_BYTES * count;
  if (count == 0 ? at != end : !decodeSequences(at, end, SEQUENCES_AT, last)) return FAILED;
  if (resolveOffsets(SEQUENCES_AT, last, literalCount) > <u64>(LARGEST_BLOCK - literalCount)) return FAILED;
  return carryOut(SEQUENCES_AT, last, literals, literals + literalCount, earliest, out);
}
