import type { Span } from '../../compute/bytes.js';
import { NEVER } from '../../compute/codegen/access.js';
import { calling, inlineOrNull } from '../../compute/codegen/kernels.js';
import { checksum, hexDigest } from '../../compute/hashes/digests.js';
import { feederFor, type Hasher } from '../../compute/hashes/hasher.js';
import { Murmur3 } from '../../compute/hashes/murmur3.js';
import { XxHash64 } from '../../compute/hashes/xxhash64.js';
import { type Declared, scalar, type ScalarFunction } from '../definition.js';
import { emptyBuffer, writing } from './kernels.js';

/** Maps are not orderable, and are refused here too: equal ones may list their entries in different orders. */
function hashing<Gives extends string>(
  gives: Gives,
  hasher: Hasher,
): Declared<ScalarFunction, ['first: orderable', '...others: orderable'], Gives, 'never'> {
  return scalar({
    takes: ['first: orderable', '...others: orderable'],
    gives,
    nulls: 'never',
    kernel: () => (program, args, type) => {
      // An argument may use the same hasher, so all are evaluated before it starts.
      const [operands, state] = [args.map((evaluate) => evaluate()), program.bind(hasher)];
      program.line(`${state}.restart();`);
      for (const operand of operands) {
        program.line(`if (!${operand.isNull}) ${program.bind(feederFor(operand.type))}(${state}, ${operand.value});`);
      }
      return { type, isNull: NEVER, value: program.variable('hash', `${state}.result()`) };
    },
  });
}

/**
 * Spark's 32-bit Murmur3 hash of the values. It depends on their types, and passes over nulls.
 * @example hash('taxi', 42)
 */
export const hash = hashing('int', new Murmur3());

/**
 * Spark's 64-bit xxHash of the values. It depends on their types, and passes over nulls.
 * @example xxhash64('taxi', 42)
 */
export const xxhash64 = hashing('bigint', new XxHash64());

/**
 * The MD5 digest, in hexadecimal.
 * @example md5('taxi')
 */
export const md5 = scalar({
  takes: ['bytes: binary'],
  gives: 'string',
  kernel: () => writing((out, bytes: Span) => hexDigest(out, 'md5', bytes)),
});

/**
 * The SHA-1 digest, in hexadecimal.
 * @example sha1('taxi')
 */
export const sha1 = scalar({
  takes: ['bytes: binary'],
  gives: 'string',
  kernel: () => writing((out, bytes: Span) => hexDigest(out, 'sha1', bytes)),
});

/** The same as `sha1`. */
export const sha = sha1;

const SHA2 = new Map([0, 224, 256, 384, 512].map((bits) => [bits, `sha${bits || 256}`]));

/**
 * The SHA-2 digest of 224, 256, 384 or 512 bits, in hexadecimal. 0 stands for 256, and any other size gives null.
 * @example sha2('taxi', 224)
 */
export const sha2 = scalar({
  takes: ['bytes: binary', 'bits: int'],
  gives: 'string',
  nulls: 'always',
  kernel: () =>
    inlineOrNull(([bytes, bits], program) => {
      const algorithm = `${program.bind(SHA2)}.get(${bits.value})`;
      return `${algorithm} && ${program.bind(hexDigest)}(${emptyBuffer(program)}, ${algorithm}, ${bytes.value})`;
    }),
});

/**
 * The CRC-32 checksum, as zlib computes it.
 * @example crc32('taxi')
 */
export const crc32 = scalar({ takes: ['bytes: binary'], gives: 'bigint', kernel: () => calling(checksum) });
