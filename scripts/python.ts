// The Python that runs Spark and PyArrow for the tests and benchmarks. Sluice itself needs none.
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const REQUIREMENTS = 'test/spark/requirements.txt';
const ENVIRONMENT = resolve('.cache/python');

/** The interpreter of an environment that has the requirements, which is made on first use. */
export function python(): string {
  const [interpreter, installed] = [join(ENVIRONMENT, 'bin/python'), join(ENVIRONMENT, 'requirements.txt')];
  if (existsSync(installed) && readFileSync(installed).equals(readFileSync(REQUIREMENTS))) return interpreter;
  console.error(`Installing ${REQUIREMENTS} into ${ENVIRONMENT}`);
  execFileSync('python3', ['-m', 'venv', ENVIRONMENT], { stdio: 'inherit' });
  const install = ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', '-r', REQUIREMENTS];
  execFileSync(interpreter, install, { stdio: 'inherit' });
  copyFileSync(REQUIREMENTS, installed);
  return interpreter;
}
