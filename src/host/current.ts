// Bundlers for the browser swap in browser.ts here, by the "browser" field that the build writes.
export { host } from './node.js';
