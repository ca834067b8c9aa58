/** A 64-bit word as two halves. Its operations wrap around and change it in place, so that none allocates. */
export class Word64 {
  low = 0;
  high = 0;

  static of(value: bigint): Word64 {
    return new Word64().set(Number(BigInt.asIntN(32, value)), Number(BigInt.asIntN(32, value >> 32n)));
  }

  set(low: number, high: number): this {
    this.low = low;
    this.high = high;
    return this;
  }

  copy({ low, high }: Word64): this {
    return this.set(low, high);
  }

  add({ low, high }: Word64): this {
    const sum = (this.low + low) | 0;
    const carry = ((this.low & low) | ((this.low | low) & ~sum)) >>> 31;
    return this.set(sum, (this.high + high + carry) | 0);
  }

  multiply({ low, high }: Word64): this {
    // The upper half of the product of the low halves, from their 16-bit quarters.
    const [a0, a1, b0, b1] = [this.low & 0xffff, this.low >>> 16, low & 0xffff, low >>> 16];
    const first = (Math.imul(a1, b0) + (Math.imul(a0, b0) >>> 16)) | 0;
    const second = (Math.imul(a0, b1) + (first & 0xffff)) | 0;
    const carried = Math.imul(a1, b1) + (first >>> 16) + (second >>> 16);
    return this.set(Math.imul(this.low, low), (carried + Math.imul(this.low, high) + Math.imul(this.high, low)) | 0);
  }

  xor({ low, high }: Word64): this {
    return this.set(this.low ^ low, this.high ^ high);
  }

  /** To the left, by 1 to 31 bits. */
  rotate(bits: number): this {
    const { low, high } = this;
    return this.set((low << bits) | (high >>> (32 - bits)), (high << bits) | (low >>> (32 - bits)));
  }

  /** `word ^= word >>> bits`, for 1 to 63 bits. */
  fold(bits: number): this {
    const { low, high } = this;
    if (bits >= 32) return this.set(low ^ (high >>> (bits - 32)), high);
    return this.set(low ^ ((low >>> bits) | (high << (32 - bits))), high ^ (high >>> bits));
  }
}
