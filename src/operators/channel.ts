// A stream from one task to another, which may be on another thread. The sender may have a window of bytes in
// flight; the receiver hands each batch's share back when its pipeline has dealt with that batch.
import { concatMap, defer, finalize, type Observable, takeWhile } from 'rxjs';
import { buffersOf, byteSize } from '../compute/batch.js';
import { sliceRows } from '../compute/concat.js';
import { emit } from './emit.js';
import { addTo, BYTES, currentMeter, onOwnTime } from './meter.js';
import { batchElement, type Element, type Stream } from './stream.js';
import { type Dictionaries, packer, unpacker } from './wire.js';

/** One end of a two-way, ordered connection. What arrives before `incoming` is subscribed to is kept. */
export interface Port<Out, In> {
  /** Whether the other end is on another thread. */
  readonly remote: boolean;
  readonly incoming: Observable<In>;
  post(message: Out, transfer?: readonly ArrayBuffer[]): void;
}

export interface Delivery {
  readonly element: Element;
  readonly bytes: number;
  /** With a batch that is packed. */
  readonly dictionaries?: Dictionaries;
}

export type Packet = Delivery | 'end';
/** Bytes of the window handed back, or word that nothing more is wanted. */
export type Reply = number | 'closed';

/** Charged for every batch, so that batches with few or no columns are bounded too. */
const BATCH_OVERHEAD_BYTES = 1024;

/** Smaller batches are copied. Once a thread has given away a buffer, V8 adds a check to every array access on it. */
const MIN_TRANSFER_BYTES = 1 << 20;

export class Sender {
  private inFlight = 0;
  private readonly pack = packer();
  closed = false;

  constructor(readonly port: Port<Packet, Reply>) {}

  /** The bytes that the receiver has yet to deal with. */
  get waiting(): number {
    return this.closed ? 0 : this.inFlight;
  }

  /** `owned` says that nothing else refers to the batch's buffers, so that they can move without a copy. */
  send(element: Element, owned: boolean = false): void {
    if (this.closed) return;
    if (element.kind !== 'batch') return this.port.post({ element, bytes: 0 });
    const bytes = byteSize(element.batch) + BATCH_OVERHEAD_BYTES;
    this.inFlight += bytes;
    addTo(currentMeter(), BYTES, bytes - BATCH_OVERHEAD_BYTES);
    if (!this.port.remote) return this.port.post({ element, bytes });
    const { batch, dictionaries } = this.pack(
      owned ? element.batch : sliceRows(element.batch, 0, element.batch.length),
    );
    this.port.post(
      { element: batchElement(batch, element.origin), bytes, dictionaries },
      byteSize(batch) >= MIN_TRANSFER_BYTES ? buffersOf(batch).map(({ buffer }) => buffer as ArrayBuffer) : [],
    );
  }

  onReply(reply: Reply): void {
    if (reply === 'closed') this.closed = true;
    else this.inFlight -= reply;
  }
}

/** The receiving end. Its queue holds at most the sender's window. Unsubscribing tells the sender to stop. */
export function receive(port: Port<Reply, Packet>): Stream {
  return defer(() => {
    const unpack = unpacker();
    const elementOf = ({ element, bytes, dictionaries }: Delivery): Element => {
      if (element.kind !== 'batch') return element;
      addTo(currentMeter(), BYTES, bytes - BATCH_OVERHEAD_BYTES);
      return dictionaries ? batchElement(unpack({ batch: element.batch, dictionaries }), element.origin) : element;
    };
    return port.incoming.pipe(
      onOwnTime,
      takeWhile((packet) => packet !== 'end'),
      concatMap((packet) =>
        emit([elementOf(packet)]).pipe(finalize(() => packet.bytes > 0 && port.post(packet.bytes))),
      ),
    );
  }).pipe(finalize(() => port.post('closed')));
}
