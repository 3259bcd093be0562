// The shares of non-zeros at which sparse rows change kernel. Beyond the last of each kind, they go as dense panels.

/** Up to this density, a covariance comes fastest from each row's pairs of non-zeros, which are still few. */
export const PAIRS_DENSITY = 0.07;

/** Up to this one it does from the non-zeros times dense strips, whose work follows the density of one factor only. */
export const STRIPS_DENSITY = 0.6;

/** Up to this density, multiplying many vectors by the non-zeros beats dense panels, which are built once for all. */
const PASSES_DENSITY = 0.25;

/** With so few vectors that one pass takes them, building the panels costs more than the product, up to this density. */
const ONE_PASS_DENSITY = 0.6;

/** The density up to which so many passes over the non-zeros beat dense panels, whose cost is spread over them. */
export function densityForPasses(passes: number): number {
  return PASSES_DENSITY + (ONE_PASS_DENSITY - PASSES_DENSITY) / Math.max(1, passes);
}
