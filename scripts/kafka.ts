// Runs a broker on 127.0.0.1:9092 until it is interrupted. Its topics go with it.
import { messageOf } from '../src/errors.js';
import { startBroker } from './kafka/broker.js';

const PORT = 9092;

// Listening from the start keeps an early Ctrl-C from leaving the broker's folder behind.
const interrupted = new Promise((resolve) => {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve);
});

try {
  const broker = await startBroker({ port: PORT });
  console.error(`Kafka is listening on ${broker.brokers}, and logging to ${broker.logFile}. Ctrl-C stops it.`);
  await interrupted;
  await broker.stop();
} catch (error) {
  console.error(`Cannot run Kafka on port ${PORT}: ${messageOf(error)}`);
  process.exitCode = 1;
}
