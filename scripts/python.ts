// The Python that runs Spark, PyArrow and Polars for the tests and benchmarks. Sluice itself needs none.
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** The interpreter of an environment that has the requirements, which is made on first use. */
export function python(requirements: string = 'test/spark/requirements.txt', folder: string = '.cache/python'): string {
  const environment = resolve(folder);
  const [interpreter, installed] = [join(environment, 'bin/python'), join(environment, 'requirements.txt')];
  if (existsSync(installed) && readFileSync(installed).equals(readFileSync(requirements))) return interpreter;
  console.error(`Installing ${requirements} into ${environment}`);
  execFileSync('python3', ['-m', 'venv', environment], { stdio: 'inherit' });
  const install = [
    '-m',
    'pip',
    'install',
    '--quiet',
    '--no-compile',
    '--disable-pip-version-check',
    '-r',
    requirements,
  ];
  execFileSync(interpreter, install, { stdio: 'inherit' });
  copyFileSync(requirements, installed);
  return interpreter;
}
