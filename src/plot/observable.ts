// Observable Plot and d3 are ESM only. The CommonJS build replaces this file with a bundle of what it names.

/** @internal */
export { axisX, axisY, dot, frame, line, plot, rect, ruleX, ruleY, text } from '@observablehq/plot';
/** @internal */
export { color, interpolateLab, interpolateViridis, symbolCircle } from 'd3';
