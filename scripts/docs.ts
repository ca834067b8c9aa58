import { writeFileSync } from 'node:fs';
import { functionPage, PAGE } from './function-page.js';

writeFileSync(PAGE, functionPage());
