// XXH64 with a seed of zero, whose low half is a frame's checksum.

const PRIME_1: u64 = ((<u64>0x9e3779b1) << 32) | 0x85ebca87;
const PRIME_2: u64 = ((<u64>0xc2b2ae3d) << 32) | 0x27d4eb4f;
const PRIME_3: u64 = ((<u64>0x165667b1) << 32) | 0x9e3779f9;
const PRIME_4: u64 = ((<u64>0x85ebca77) << 32) | 0xc2b2ae63;
const PRIME_5: u64 = ((<u64>0x27d4eb2f) << 32) | 0x165667c5;
const STRIPE_BYTES: usize = 32;

let lane1: u64, lane2: u64, lane3: u64, lane4: u64;
let total: u64;

function mix(lane: u64, word: u64): u64 {
  return rotl<u64>(lane + word * PRIME_2, 31) * PRIME_1;
}

function merge(hash: u64, lane: u64): u64 {
  return (hash ^ mix(0, lane)) * PRIME_1 + PRIME_4;
}

export function startChecksum(): void {
  lane1 = PRIME_1 + PRIME_2;
  lane2 = PRIME_2;
  lane3 = total = 0;
  lane4 = 0 - PRIME_1;
}

/** Only whole stripes are taken, so the last bytes of the call before must still be in front of these. */
export function addToChecksum(at: usize, end: usize): void {
  const waiting = <usize>total % STRIPE_BYTES;
  total += end - at;
  for (at -= waiting; at + STRIPE_BYTES <= end; at += STRIPE_BYTES) {
    lane1 = mix(lane1, load<u64>(at));
    lane2 = mix(lane2, load<u64>(at, 8));
    lane3 = mix(lane3, load<u64>(at, 16));
    lane4 = mix(lane4, load<u64>(at, 24));
  }
}

/** `end` is that of the bytes last added. */
export function checksum(end: usize): i32 {
  const lanes = rotl<u64>(lane1, 1) + rotl<u64>(lane2, 7) + rotl<u64>(lane3, 12) + rotl<u64>(lane4, 18);
  let hash =
    total + (total < <u64>STRIPE_BYTES ? PRIME_5 : merge(merge(merge(merge(lanes, lane1), lane2), lane3), lane4));
  let at = end - (<usize>total % STRIPE_BYTES);
  for (; at + 8 <= end; at += 8) hash = rotl<u64>(hash ^ mix(0, load<u64>(at)), 27) * PRIME_1 + PRIME_4;
  for (; at + 4 <= end; at += 4) hash = rotl<u64>(hash ^ (<u64>load<u32>(at) * PRIME_1), 23) * PRIME_2 + PRIME_3;
  for (; at < end; at++) hash = rotl<u64>(hash ^ (<u64>load<u8>(at) * PRIME_5), 11) * PRIME_1;
  hash = (hash ^ (hash >> 33)) * PRIME_2;
  hash = (hash ^ (hash >> 29)) * PRIME_3;
  return <i32>(hash ^ (hash >> 32));
}
