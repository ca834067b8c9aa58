import { UTC } from '../../src/compute/time/zone.js';
import { quoted } from '../../src/errors.js';
import { choice, parseOptions, text, wholeNumber } from '../../src/options.js';
import type { StreamSink } from '../../src/plan/stream-connector.js';
import { sessionZone } from '../../src/settings.js';
import { accessOf, invalidOptions, isTopicName, optional, SHARED_OPTIONS, TOPIC_FORM } from './options.js';
import { COMPRESSIONS } from './records/compression.js';
import { recordColumns, recordLayout } from './write/record-columns.js';
import { openWriter } from './write/writer.js';

const WRITE_OPTIONS = {
  ...SHARED_OPTIONS,
  topic: optional({ expected: `a name of ${TOPIC_FORM}`, parse: (name) => (isTopicName(name) ? name : undefined) }),
  key: optional(text('')),
  compression: choice(...COMPRESSIONS),
  partitions: optional(wholeNumber(1, 1, 10_000)),
};

export const kafkaSink: StreamSink = {
  plan({ options: given, path }, fields) {
    const options = parseOptions('kafka', given, WRITE_OPTIONS);
    const { topic, compression, partitions } = options;
    const access = accessOf(options);
    if (path !== undefined) throw invalidOptions(`Kafka has no path such as ${quoted(path)}. Use the option topic.`);
    if (topic === undefined) throw invalidOptions('Writing to Kafka needs the option topic.');
    const layout = recordLayout(fields, options.format, options.key);
    // A format refuses the types that it cannot hold when its encoder is made, which should be before the query starts.
    recordColumns(fields, layout, UTC);
    return {
      identity: `kafka ${topic}`,
      open: (context) =>
        openWriter(
          { access, topic, compression, partitions },
          recordColumns(fields, layout, sessionZone(context.settings)),
          context,
        ),
    };
  },
};
