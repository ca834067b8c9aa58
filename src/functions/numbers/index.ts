export { negative } from './arithmetic.js';
