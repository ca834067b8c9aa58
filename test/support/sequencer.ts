import { BaseSequencer } from 'vitest/node';

/** In a new checkout Vitest goes by a file's size, and one of these could start last and leave a core idle. */
const LONGEST = /conformance|install|commit-steps|recovery|spark\/taxi|against-duckdb|equals-batch/;

export class LongestFirst extends BaseSequencer {
  async sort(files) {
    const sorted = await super.sort(files);
    return [true, false].flatMap((isLong) => sorted.filter(({ moduleId }) => LONGEST.test(moduleId) === isLong));
  }
}
