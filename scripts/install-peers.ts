// Installs what the integration tests run Sluice against, under .cache: all of it, or what the arguments name.
import { kafkaClassPath } from './kafka/jars.js';
import { python } from './python.js';
import { sparkKafkaClassPath } from './spark/server.js';

const PEERS: Readonly<Record<string, () => string>> = {
  python,
  kafka: kafkaClassPath,
  'spark-kafka': sparkKafkaClassPath,
};

const named = process.argv.slice(2);
for (const name of named.length > 0 ? named : Object.keys(PEERS)) PEERS[name]();
