// `npm start`: makes up some trips, and runs the revenue job on them.
import { spawnSync } from 'node:child_process';

const COMMANDS: readonly string[] = [
  'taxi generate --rows 1000000 --out demo/data',
  'run taxi-revenue --green demo/data/synthetic-green --yellow demo/data/synthetic-yellow --zones demo/data/synthetic-zones --out demo/report',
];

for (const command of COMMANDS) {
  console.error(`\n$ sluice ${command}`);
  const { status } = spawnSync(process.execPath, ['dist/cli.js', ...command.split(' ')], { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}
