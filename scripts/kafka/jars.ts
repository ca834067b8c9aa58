import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** A class path with the dependencies of a POM, which Maven fetches into the folder on first use. */
export function classPath(pom: string, folder: string): string {
  const jars = resolve(folder);
  const installed = join(jars, 'pom.xml');
  if (!existsSync(installed) || !readFileSync(installed).equals(readFileSync(pom))) {
    console.error(`Fetching the jars of ${pom} into ${jars}`);
    rmSync(jars, { recursive: true, force: true });
    const copy = ['-B', '-q', '-f', pom, 'dependency:copy-dependencies', `-DoutputDirectory=${jars}`];
    execFileSync('mvn', copy, { stdio: ['ignore', process.stderr.fd, 'inherit'] });
    copyFileSync(pom, installed);
  }
  return join(jars, '*');
}

/** Kafka's broker and clients. */
export function kafkaClassPath(): string {
  return classPath('scripts/kafka/pom.xml', '.cache/kafka/jars');
}
