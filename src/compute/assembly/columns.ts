// The loops over one batch's columns. `../whole/scratch.ts` lays out the memory, with room to overrun after each part.
export { compareDoubles, compareInts, compareLongs, rowsOfBits } from './parts/compare';
export { gather32, gather64, gather128, gatherBits, gatherTexts, sumLengths } from './parts/gather';
export { bucketRows, finishHashes, hashTexts, mixWords, scaleHashes } from './parts/hashes';
export { addBits, addDifferences, addLongDifferences, addNumbers, findFirsts } from './parts/places';
export { matchAnywhere, matchEnds } from './parts/search';
export { countCharacters, cutFields, flipCase, sliceTexts } from './parts/texts';
export { floorLongs } from './parts/times';
export { countRows, sumDoubles, sumIntegers } from './parts/totals';
export { addLongs, loadIntegers, multiplyLongs, scaleLongs, storeDecimals } from './parts/integers';
