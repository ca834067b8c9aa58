// A stream's rows as JSON Lines on stdout, for piping into another program.

import type { Vector } from '../../src/compute/batch.js';
import { ByteBuffer } from '../../src/compute/bytes.js';
import { SluiceError } from '../../src/errors.js';
import { parseOptions } from '../../src/options.js';
import type { StreamSink } from '../../src/plan/stream-connector.js';
import { sessionZone } from '../../src/settings.js';
import { letReaderLeave } from '../../src/stdout.js';
import { jsonMessages } from './messages.js';

export const stdoutSink: StreamSink = {
  plan({ format, options }, fields) {
    parseOptions(format, options, {});
    return {
      identity: format,
      open({ settings, durable }) {
        letReaderLeave();
        const encode = jsonMessages.encoder(fields, sessionZone(settings));
        // An epoch that can be run again prints nothing until it is whole.
        const held: Uint8Array[] = [];
        const flush = async (): Promise<void> => {
          for (const lines of held.splice(0)) await print(lines);
        };
        return {
          write(batch) {
            held.push(linesOf(encode(batch)));
            return durable ? undefined : flush();
          },
          commit: flush,
          close: () => undefined,
        };
      },
    };
  },
};

function linesOf({ length, values, offsets }: Vector): Uint8Array {
  const [bounds, lines] = [offsets as Int32Array, new ByteBuffer(values.length + length)];
  for (let row = 0; row < length; row++) {
    lines.append(values as Uint8Array, bounds[row], bounds[row + 1]);
    lines.appendAscii('\n');
  }
  return lines.view();
}

function print(bytes: Uint8Array): Promise<void> {
  return new Promise((resolve, reject) => {
    process.stdout.write(bytes, (cause) =>
      cause ? reject(new SluiceError('IO_FAILED', `stdout cannot be written: ${cause.message}`, { cause })) : resolve(),
    );
  });
}
