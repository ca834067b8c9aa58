import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { sharedBroker, uniqueName } from '../../support/kafka.js';
import { failure, openSink, openSource, valuesOf } from './drive.js';

const { tls, sasl, ca, username, password } = sharedBroker().secure;
const MECHANISMS = ['plain', 'scram-sha-256', 'SCRAM-SHA-512'];
const login = (mechanism, secret = password) => ({
  brokers: sasl,
  ssl: { ca },
  sasl: { mechanism, username, password: secret },
});

test.each([['TLS', { brokers: tls, ssl: { ca: Buffer.from(ca) } }], ...MECHANISMS.map((name) => [name, login(name)])])(
  'messages go both ways over %s',
  async (_, access) => {
    const topic = uniqueName();
    await (await openSink({ ...access, topic }, 'value STRING')).epoch([['hello']], 0);
    const source = await openSource({ ...access, topic });
    expect(valuesOf(await source.take(1))).toEqual(['hello']);
    const shown = JSON.stringify([source.table.label, source.table.identity, source.position]);
    expect(shown).not.toMatch(new RegExp(`${password}|127\\.0\\.0\\.1`));
  },
);

test.each(MECHANISMS)('a wrong password is refused by %s, and is not shown', async (mechanism) => {
  const options = { ...login(mechanism, 'open-sesame'), topic: 'any' };
  for (const open of [() => openSource(options), () => openSink(options, 'value STRING')]) {
    const error = await failure(open(), 'KAFKA_FAILED', /authentication failed.*sasl/i);
    expect(inspect(error, { depth: null, showHidden: true })).not.toContain('open-sesame');
  }
});

test.each([
  ['an unknown certificate', { brokers: tls, ssl: true }, /self.signed certificate/],
  ['no TLS', { brokers: tls }, /Check the options brokers, ssl and sasl/],
  ['no login', { brokers: sasl, ssl: { ca } }, /Check the options brokers, ssl and sasl/],
  ['a login that is not wanted', { ...login('plain'), brokers: tls }, /listener uses SASL/],
])('%s fails at the start', async (_, access, message) => {
  await failure(openSource({ ...access, topic: 'any' }), 'KAFKA_FAILED', message);
});
