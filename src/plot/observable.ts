// Observable Plot and d3 are ESM only. The CommonJS build replaces this file with a bundle of what it names.
export { axisX, axisY, dot, frame, plot, rect, ruleX, ruleY, text } from '@observablehq/plot';
export { color, interpolateViridis, symbolCircle, ticks, tickStep } from 'd3';
