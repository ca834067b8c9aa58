// What the streaming commands have in common.

import { type KafkaReadOptions, SluiceError } from 'sluice';

export function parseSpeed(text: string): number | 'max' {
  if (text === 'max' || Number(text) > 0) return text === 'max' ? text : Number(text);
  throw new SluiceError('INVALID_PARAMETER', `--speed must be a positive number or max, not ${JSON.stringify(text)}.`);
}

/** From the environment, since a password in a flag can be seen by every user of the machine. */
export function kafkaLogin(): Pick<KafkaReadOptions, 'ssl' | 'sasl'> {
  const { SLUICE_KAFKA_SSL: ssl, SLUICE_KAFKA_USERNAME: username, SLUICE_KAFKA_PASSWORD: password = '' } = process.env;
  const mechanism = (process.env.SLUICE_KAFKA_MECHANISM ?? 'plain') as 'plain';
  return {
    ssl: ssl === 'true' || undefined,
    sasl: username === undefined ? undefined : { mechanism, username, password },
  };
}
