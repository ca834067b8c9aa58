// The source of every random decision. It keeps them on a tape, so that a failing query can be shrunk by editing the
// tape and generating again. Zero is always the simplest choice.

/** Mulberry32. */
function randomNumbers(seed) {
  return () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let bits = Math.imul(seed ^ (seed >>> 15), seed | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return (bits ^ (bits >>> 14)) >>> 0;
  };
}

export class Choices {
  tape = [];
  /** The names of the constructs that could have been chosen, and of those that were. */
  offered = new Set();
  taken = new Set();
  #next;
  #names = 0;

  constructor(next) {
    this.#next = next;
  }

  static seeded(seed) {
    return new Choices(randomNumbers(seed));
  }

  static replaying(tape) {
    let at = 0;
    return new Choices(() => tape[at++] ?? 0);
  }

  between(least, most) {
    const step = this.#next() % (most - least + 1);
    this.tape.push(step);
    return least + step;
  }

  chance(percent) {
    return this.between(0, 99) >= 100 - percent;
  }

  pick(list) {
    return list[this.between(0, list.length - 1)];
  }

  list(least, most, make) {
    return Array.from({ length: this.between(least, most) }, (_, index) => make(index));
  }

  shuffled(list) {
    const left = [...list];
    return list.map(() => left.splice(this.between(0, left.length - 1), 1)[0]);
  }

  /** Runs one of the named functions. A falsy value in place of one means that it is not allowed here. */
  oneOf(constructs) {
    const names = Object.keys(constructs).filter((name) => constructs[name]);
    for (const name of names) this.offered.add(name);
    const name = this.pick(names);
    this.taken.add(name);
    return constructs[name]();
  }

  /** An optional piece of text. */
  maybe(percent, name, make) {
    return this.chance(percent) ? this.oneOf({ [name]: make }) : '';
  }

  freshName(prefix) {
    return `${prefix}${++this.#names}`;
  }
}

function* simplerTapes(tape, at) {
  for (const length of [32, 8, 4, 3, 2, 1]) {
    yield tape.toSpliced(at, length);
    yield tape.with(at, 0).toSpliced(at + 1, length);
  }
  yield tape.with(at, 0);
}

/** The shortest text that `generate` gives for an edit of the tape, among those that fail and are found in time. */
export async function shrink(tape, generate, fails, deadline = Date.now() + 30_000) {
  const shortest = generate(Choices.replaying(tape));
  for (let at = 0; at < tape.length && Date.now() < deadline; at++) {
    for (const simpler of simplerTapes(tape, at)) {
      const choices = Choices.replaying(simpler);
      const text = generate(choices);
      if (text.length >= shortest.length || !(await fails(text))) continue;
      return shrink(choices.tape, generate, fails, deadline);
    }
  }
  return shortest;
}
