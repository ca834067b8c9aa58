/** Numbers in [0, 1) from a counter and a strong 32-bit mix, so that any row can be made without those before it. */
export class Random {
  private counter = 0;

  /** Starts the sequence of one row. */
  restart(seed: number, row: number): void {
    this.counter = mix(mix(seed + Math.floor(row / 2 ** 32)) ^ row);
  }

  next(): number {
    this.counter = (this.counter + 0x9e3779b9) | 0;
    return (mix(this.counter) >>> 0) / 2 ** 32;
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  /** Mostly small, with a long tail. */
  exponential(mean: number): number {
    return -mean * Math.log(1 - this.next());
  }
}

function mix(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
  return value ^ (value >>> 16);
}

/** Maps [0, 1) onto [0, weights.length), giving each unit interval a share by its weight. */
export function weighted(weights: readonly number[]): (uniform: number) => number {
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  let sum = 0;
  const starts = Float64Array.from(weights, (weight) => (sum += weight) - weight);
  return (uniform) => {
    const target = uniform * total;
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= target) low = middle;
      else high = middle - 1;
    }
    return low + (target - starts[low]) / weights[low];
  };
}
