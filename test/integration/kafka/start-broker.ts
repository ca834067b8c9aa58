import { startBroker } from '../../../scripts/kafka/broker.js';

/** Starts the broker that the integration tests share, unless `SLUICE_KAFKA` describes one that is running. */
export default async function setup() {
  if (process.env.SLUICE_KAFKA) return undefined;
  const broker = await startBroker({ secure: true, quickStart: true, properties: { 'log.cleaner.backoff.ms': 200 } });
  process.env.SLUICE_KAFKA = JSON.stringify({ brokers: broker.brokers, secure: broker.secure });
  return () => broker.stop('SIGKILL');
}
