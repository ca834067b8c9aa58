// BIGINT, timestamps (microseconds) and decimals (unscaled) share one representation in loops.

/**
 * An integer of any size: a `number` whenever it is a safe integer, and a `bigint` only beyond that. Ordinary data
 * therefore never allocates. Since each value has one form, `===` and `<` work on any two.
 */
export type Exact = number | bigint;

const WORD = 2 ** 32;
const MAX_SAFE = Number.MAX_SAFE_INTEGER;

export function exact(value: bigint): Exact {
  return value >= -MAX_SAFE && value <= MAX_SAFE ? Number(value) : value;
}

function isSafe(value: number): boolean {
  return value >= -MAX_SAFE && value <= MAX_SAFE;
}

export function addExact(a: Exact, b: Exact): Exact {
  if (typeof a === 'number' && typeof b === 'number' && isSafe(a + b)) return a + b;
  return exact(BigInt(a) + BigInt(b));
}

export function negateExact(a: Exact): Exact {
  return typeof a === 'number' ? 0 - a : -a;
}

export function multiplyExact(a: Exact, b: Exact): Exact {
  // Adding zero turns the -0 of `0 * -1` into 0.
  if (typeof a === 'number' && typeof b === 'number' && isSafe(a * b)) return a * b + 0;
  return exact(BigInt(a) * BigInt(b));
}

/** The remainder, with the sign of `a`. */
export function remainderExact(a: Exact, b: Exact): Exact {
  return typeof a === 'number' && typeof b === 'number' ? (a % b) + 0 : exact(BigInt(a) % BigInt(b));
}

export function divideTowardZero(a: Exact, b: Exact): Exact {
  return typeof a === 'number' && typeof b === 'number' ? Math.trunc(a / b) + 0 : exact(BigInt(a) / BigInt(b));
}

/** Division that rounds a half away from zero, as Spark's decimals do. */
export function divideHalfUp(a: Exact, b: Exact): Exact {
  const quotient = divideTowardZero(a, b);
  const twiceRest = multiplyExact(absExact(remainderExact(a, b)), 2);
  return twiceRest < absExact(b) ? quotient : addExact(quotient, a < 0 === b < 0 ? 1 : -1);
}

/** Division that rounds down, by a positive divisor large enough for the quotient to be safe. */
export function divideDown(a: Exact, b: number): number {
  if (typeof a === 'number') return Math.floor(a / b);
  return Number(a / BigInt(b)) - (a % BigInt(b) < 0n ? 1 : 0);
}

export function absExact(a: Exact): Exact {
  return a < 0 ? negateExact(a) : a;
}

const POWERS_OF_TEN: readonly Exact[] = Array.from({ length: 128 }, (_, exponent) => exact(10n ** BigInt(exponent)));

export function powerOfTen(exponent: number): Exact {
  return POWERS_OF_TEN[exponent] ?? 10n ** BigInt(exponent);
}

/** Moves the decimal point from scale `from` to scale `to`, rounding a half away from zero. */
export function rescale(unscaled: Exact, from: number, to: number): Exact {
  if (from === to) return unscaled;
  return to > from ? multiplyExact(unscaled, powerOfTen(to - from)) : divideHalfUp(unscaled, powerOfTen(from - to));
}

export function fitsDigits(unscaled: Exact, precision: number): boolean {
  return absExact(unscaled) < powerOfTen(precision);
}

export function fitsBits(value: Exact, bits: number): boolean {
  if (typeof value === 'bigint') return BigInt.asIntN(bits, value) === value;
  return bits > 32 || (value << (32 - bits)) >> (32 - bits) === value;
}

/** The integer of this width that has the same low bits. */
export function wrapToBits(value: Exact, bits: number): Exact {
  if (typeof value === 'bigint') return exact(BigInt.asIntN(bits, value));
  return bits > 32 ? value : (value << (32 - bits)) >> (32 - bits);
}

/** Reads the two's-complement integer in `width` words from `at`. */
export function readWords(words: Int32Array, at: number, width: number): Exact {
  const high = words[at + 1];
  const low = high * WORD + (words[at] >>> 0);
  if (isSafe(low) && (width === 2 || (words[at + 2] === high >> 31 && words[at + 3] === high >> 31))) return low;
  let value = BigInt(words[at + width - 1]);
  for (let word = width - 2; word >= 0; word--) value = (value << 32n) | BigInt(words[at + word] >>> 0);
  return value;
}

export function writeWords(words: Int32Array, at: number, width: number, value: Exact): void {
  if (typeof value === 'number') {
    words[at] = value;
    words[at + 1] = Math.floor(value / WORD);
    if (width === 4) words[at + 2] = words[at + 3] = value < 0 ? -1 : 0;
  } else {
    for (let word = 0; word < width; word++) words[at + word] = Number(BigInt.asIntN(32, value >> BigInt(32 * word)));
  }
}
