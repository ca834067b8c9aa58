// A real Apache Kafka node, which listens on the loopback address only. It needs Java 17 and Maven.
import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { appendFileSync, closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { QUICK_JVM } from '../java.js';
import { claimPorts, HOST } from '../ports.js';
import { kafkaClassPath } from './jars.js';

export interface BrokerOptions {
  /** Of the plain listener. By default, any that is free. */
  readonly port?: number;
  /** Adds listeners for TLS and SASL. */
  readonly secure?: boolean;
  /** Starts sooner and compiles less, which suits tests and spoils benchmarks. */
  readonly quickStart?: boolean;
  /** Makes it a further node of a running broker's cluster, whose own node is 1. */
  readonly join?: { readonly broker: Broker; readonly nodeId: number };
  /** More lines for `server.properties`. */
  readonly properties?: Readonly<Record<string, string | number>>;
}

export interface SecureListeners {
  readonly tls: string;
  /** SASL over TLS, with PLAIN and both kinds of SCRAM. */
  readonly sasl: string;
  /** The broker's certificate, as PEM. */
  readonly ca: string;
  readonly username: string;
  readonly password: string;
}

export interface Broker {
  /** The plain listener, as `host:port`. */
  readonly brokers: string;
  readonly secure: SecureListeners | undefined;
  readonly logFile: string;
  readonly cluster: { readonly id: string; readonly controller: string };
  /** Ends the process, and keeps its data. */
  halt(signal?: NodeJS.Signals): Promise<void>;
  /** Starts it again on the same ports and data, halting it first if it runs. */
  restart(signal?: NodeJS.Signals): Promise<void>;
  /** Ends the process, and removes its data. */
  stop(signal?: NodeJS.Signals): Promise<void>;
}

const START_MILLIS = 120_000;
const SCRAM = ['SCRAM-SHA-256', 'SCRAM-SHA-512'];
const run = promisify(execFile);

function baseProperties(
  folder: string,
  listeners: Readonly<Record<string, string>>,
  controller: string,
  nodeId: number,
): object {
  const controls = nodeId === 1;
  const served = Object.entries(listeners).map(([name, address]) => `${name}://${address}`);
  return {
    'process.roles': controls ? 'broker,controller' : 'broker',
    'node.id': nodeId,
    'controller.quorum.bootstrap.servers': controller,
    'controller.listener.names': 'CONTROLLER',
    listeners: [...served, ...(controls ? [`CONTROLLER://${controller}`] : [])].join(),
    'listener.security.protocol.map': 'PLAINTEXT:PLAINTEXT,SSL:SSL,SASL_SSL:SASL_SSL,CONTROLLER:PLAINTEXT',
    'log.dirs': join(folder, 'data').replaceAll('\\', '/'),
    'offsets.topic.replication.factor': 1,
    'offsets.topic.num.partitions': 1,
    'transaction.state.log.replication.factor': 1,
    'transaction.state.log.min.isr': 1,
    'transaction.state.log.num.partitions': 1,
    'group.initial.rebalance.delay.ms': 0,
    // After a kill, the node cannot register again until its old session has run out.
    'broker.heartbeat.interval.ms': 500,
    'broker.session.timeout.ms': 4000,
  };
}

/** Makes a certificate and a user, which last as long as the broker's folder. */
async function secureSetup(
  folder: string,
  tls: string,
  sasl: string,
): Promise<{ secure: SecureListeners; properties: object; format: string[] }> {
  const [username, password, keystore] = ['sluice', randomBytes(12).toString('hex'), join(folder, 'broker.p12')];
  const store = ['-keystore', keystore, '-storepass', password, '-alias', 'broker'];
  await run('keytool', ['-genkeypair', ...store, '-keyalg', 'EC', '-dname', 'CN=broker', '-ext', `san=ip:${HOST}`]);
  const { stdout: ca } = await run('keytool', ['-exportcert', '-rfc', ...store]);
  const login = (mechanism: string, module: string): [string, string] => [
    `listener.name.sasl_ssl.${mechanism.toLowerCase()}.sasl.jaas.config`,
    `org.apache.kafka.common.security.${module};`,
  ];
  const properties = {
    'ssl.keystore.type': 'PKCS12',
    'ssl.keystore.location': keystore.replaceAll('\\', '/'),
    'ssl.keystore.password': password,
    'sasl.enabled.mechanisms': ['PLAIN', ...SCRAM].join(),
    ...Object.fromEntries([
      login('PLAIN', `plain.PlainLoginModule required user_${username}="${password}"`),
      ...SCRAM.map((mechanism) => login(mechanism, 'scram.ScramLoginModule required')),
    ]),
  };
  const format = SCRAM.flatMap((mechanism) => ['--add-scram', `${mechanism}=[name=${username},password=${password}]`]);
  return { secure: { tls, sasl, ca, username, password }, properties, format };
}

const isRunning = (child: ChildProcess): boolean => child.exitCode === null && child.signalCode === null;

/** Resolves once the broker serves requests. It is killed if this process exits first. */
export async function startBroker(options: BrokerOptions = {}): Promise<Broker> {
  const java = ['-Xmx1g', '-XX:+UseSerialGC', '-cp', kafkaClassPath()];
  const [brokers, controller, tls, sasl] = (await claimPorts([options.port ?? 0, 0, 0, 0])).map(
    (port) => `${HOST}:${port}`,
  );
  const folder = mkdtempSync(join(tmpdir(), 'sluice-kafka-'));
  const [configFile, logFile] = [join(folder, 'server.properties'), join(folder, 'server.log')];
  const cluster = options.join?.broker.cluster ?? { id: randomBytes(16).toString('base64url'), controller };
  let child: ChildProcess | undefined;

  const discard = (): void => {
    process.off('exit', discard);
    child?.kill('SIGKILL');
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  };
  const halt = async (signal: NodeJS.Signals = 'SIGTERM'): Promise<void> => {
    if (child && isRunning(child) && child.kill(signal)) await once(child, 'exit');
  };
  const launch = async (): Promise<void> => {
    writeFileSync(logFile, '');
    const log = openSync(logFile, 'a');
    const args = [...java, ...(options.quickStart ? QUICK_JVM : []), 'kafka.Kafka', configFile];
    child = spawn('java', args, { stdio: ['ignore', log, log] });
    child.on('error', (error) => appendFileSync(logFile, error.message));
    closeSync(log);
    for (const deadline = Date.now() + START_MILLIS; ; await sleep(100)) {
      const text = readFileSync(logFile, 'utf8');
      if (text.includes('Kafka Server started')) return;
      if (!isRunning(child) || Date.now() > deadline) throw new Error(`Kafka did not start:\n${text.slice(-4000)}`);
    }
  };

  process.on('exit', discard);
  try {
    const setup = options.secure ? await secureSetup(folder, tls, sasl) : undefined;
    const listeners = { PLAINTEXT: brokers, ...(setup && { SSL: tls, SASL_SSL: sasl }) };
    const properties = {
      ...baseProperties(folder, listeners, cluster.controller, options.join?.nodeId ?? 1),
      ...setup?.properties,
      ...options.properties,
    };
    writeFileSync(
      configFile,
      Object.entries(properties)
        .map(([key, value]) => `${key}=${String(value)}\n`)
        .join(''),
    );
    const format = [
      'format',
      ...(options.join ? [] : ['--standalone']),
      '-c',
      configFile,
      `--cluster-id=${cluster.id}`,
    ];
    await run('java', [...java, ...QUICK_JVM, 'kafka.tools.StorageTool', ...format, ...(setup?.format ?? [])]);
    await launch();
    return {
      brokers,
      secure: setup?.secure,
      logFile,
      cluster,
      halt,
      restart: (signal) => halt(signal).then(launch),
      stop: (signal) => halt(signal).then(discard),
    };
  } catch (error) {
    discard();
    throw error;
  }
}
