// A real Apache Spark with two executor processes and a Connect server, which listens on the loopback address only. It
// needs Java 17, Maven and Python 3.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  closeSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { QUICK_JVM } from '../java.js';
import { classPath } from '../kafka/jars.js';
import { claimPorts, HOST } from '../ports.js';
import { python } from '../python.js';

export interface SparkOptions {
  /** By default, any that is free. */
  readonly port?: number;
  /** Starts sooner and compiles less, which suits tests and spoils benchmarks. */
  readonly quickStart?: boolean;
  /** How many processes of one core it has for tasks. With none, the driver runs them. The default is two. */
  readonly executors?: number;
  readonly config?: Readonly<Record<string, string | number>>;
}

export interface SparkServer {
  /** As `sc://host:port`. */
  readonly master: string;
  readonly logFile: string;
  /** Of the driver, whose children are the executors. */
  readonly pid: number;
  /** Ends its processes, and removes their files. */
  stop(): Promise<void>;
}

const START_MILLIS = 180_000;

const LOGGING = `rootLogger.level = warn
rootLogger.appenderRef.out.ref = console
appender.console.type = Console
appender.console.name = console
appender.console.layout.type = PatternLayout
appender.console.layout.pattern = %d %p %c{1}: %m%n
logger.server.name = org.apache.spark.sql.connect.service.SparkConnectServer
logger.server.level = info
logger.executors.name = org.apache.spark.scheduler.cluster
logger.executors.level = info
`;

/** The jars of Spark's Kafka connector. */
export function sparkKafkaClassPath(): string {
  return classPath('scripts/spark/pom.xml', '.cache/spark-kafka/jars');
}

/** A Spark home of links to PySpark's, since the workers write into theirs. */
function makeHome(interpreter: string): string {
  const libraries = join(dirname(interpreter), '../lib');
  const installed = join(libraries, readdirSync(libraries)[0], 'site-packages/pyspark');
  const home = mkdtempSync(join(tmpdir(), 'sluice-spark-'));
  for (const name of ['bin', 'jars']) symlinkSync(join(installed, name), join(home, name));
  for (const name of ['conf', 'tmp']) mkdirSync(join(home, name));
  writeFileSync(join(home, 'conf/log4j2.properties'), LOGGING);
  return home;
}

/** Resolves once the server and both executors are up. They are killed if this process exits first. */
export async function startSpark(options: SparkOptions = {}): Promise<SparkServer> {
  const { executors = 2 } = options;
  const [interpreter, jars] = [python(), sparkKafkaClassPath()];
  const [port] = await claimPorts([options.port ?? 0]);
  const home = makeHome(interpreter);
  const java = [
    '-XX:+UseSerialGC',
    `-Djava.io.tmpdir=${join(home, 'tmp')}`,
    ...(options.quickStart ? QUICK_JVM : []),
  ].join(' ');
  const config = {
    'spark.master': executors > 0 ? `local-cluster[${executors},1,1024]` : 'local[2]',
    'spark.connect.grpc.binding.address': HOST,
    'spark.connect.grpc.binding.port': port,
    'spark.ui.enabled': false,
    'spark.master.rest.enabled': false,
    'spark.driver.memory': '2g',
    'spark.sql.shuffle.partitions': 2,
    ...Object.fromEntries(
      ['driver', 'executor'].flatMap((role) => [
        [`spark.${role}.extraClassPath`, jars],
        [`spark.${role}.extraJavaOptions`, java],
      ]),
    ),
    ...options.config,
  };
  const args = Object.entries(config).flatMap(([key, value]) => ['--conf', `${key}=${String(value)}`]);
  // Java takes the encoding of file names from the locale.
  const env = {
    ...process.env,
    LC_ALL: 'C.UTF-8',
    SPARK_HOME: home,
    SPARK_SCALA_VERSION: '2.13',
    SPARK_LOCAL_IP: HOST,
  };
  const logFile = join(home, 'server.log');
  const log = openSync(logFile, 'a');
  const main = ['--class', 'org.apache.spark.sql.connect.service.SparkConnectServer', 'spark-internal'];
  // In a process group of its own, which takes in the executors.
  const child = spawn(join(home, 'bin/spark-submit'), [...args, ...main], {
    cwd: home,
    env,
    detached: true,
    stdio: ['ignore', log, log],
  });
  closeSync(log);
  await once(child, 'spawn');
  const pid = child.pid as number;
  const isRunning = (): boolean => child.exitCode === null && child.signalCode === null;

  const discard = (): void => {
    process.off('exit', discard);
    if (isRunning()) process.kill(-pid, 'SIGKILL');
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  };
  const stop = async (): Promise<void> => {
    const exited = isRunning() && once(child, 'exit');
    discard();
    await exited;
  };
  process.on('exit', discard);
  for (const deadline = Date.now() + START_MILLIS; ; await sleep(100)) {
    const text = readFileSync(logFile, 'utf8');
    if (text.includes('Spark Connect server started') && text.split('Registered executor').length > executors)
      return { master: `sc://${HOST}:${port}`, logFile, pid, stop };
    if (isRunning() && Date.now() < deadline) continue;
    await stop();
    throw new Error(`Spark did not start:\n${text.slice(-4000)}`);
  }
}
