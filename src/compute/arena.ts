// Room for buffers that are kept for long. V8 marks its whole heap whenever the buffers that it keeps have grown by about
// 8 MB, but only once for a large one, whose untouched pages cost nothing.

/** A slab is as large as all before it, within these bounds. */
const [MIN_SLAB_BYTES, MAX_SLAB_BYTES] = [1 << 16, 1 << 26];
const ALIGNMENT = 16;

type View<T> = (new (length: number) => T) &
  (new (buffer: ArrayBuffer, at: number, length: number) => T) & { readonly BYTES_PER_ELEMENT: number };

let current: Arena | undefined;

/** A slab is freed only when nothing in it is alive. So its buffers must be copied, and never given away or sent. */
export class Arena {
  private slab = new ArrayBuffer(0);
  private used = 0;
  private total = 0;

  /** All that `allocate` gives during this call lies in the arena. */
  keep<T>(make: () => T): T {
    return using(this, make);
  }

  carve<T>(Type: View<T>, length: number): T {
    const bytes = Math.ceil((length * Type.BYTES_PER_ELEMENT) / ALIGNMENT) * ALIGNMENT;
    if (this.used + bytes > this.slab.byteLength) {
      this.slab = new ArrayBuffer(Math.max(bytes, Math.min(this.total, MAX_SLAB_BYTES), MIN_SLAB_BYTES));
      this.used = 0;
    }
    this.used += bytes;
    this.total += bytes;
    return new Type(this.slab, this.used - bytes, length);
  }
}

function using<T>(arena: Arena, make: () => T): T {
  const outer = current;
  current = arena;
  try {
    return make();
  } finally {
    current = outer;
  }
}

export function zeroed<T>(Type: View<T>, length: number): T {
  return current ? current.carve(Type, length) : new Type(length);
}
