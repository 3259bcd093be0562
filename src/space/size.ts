export { requireOrder, squaresBytes } from '../route/size.js';
