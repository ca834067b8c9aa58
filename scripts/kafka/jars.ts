import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';

const POM = 'scripts/kafka/pom.xml';
const JARS = resolve('.cache/kafka/jars');

/** The class path of Kafka's broker and clients, which Maven fetches on first use. */
export function kafkaClassPath(): string {
  const installed = join(JARS, 'pom.xml');
  if (!existsSync(installed) || !readFileSync(installed).equals(readFileSync(POM))) {
    console.error(`Fetching the jars of ${POM} into ${JARS}`);
    rmSync(JARS, { recursive: true, force: true });
    const copy = ['-B', '-q', '-f', POM, 'dependency:copy-dependencies', `-DoutputDirectory=${JARS}`];
    execFileSync('mvn', copy, { stdio: ['ignore', process.stderr.fd, 'inherit'] });
    copyFileSync(POM, installed);
  }
  return join(JARS, '*');
}
