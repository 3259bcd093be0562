/** The quantile by linear interpolation, as NumPy and R compute it by default. Sorts `values` in place. */
export function quantile(values: Float64Array, share: number): number {
  values.sort();
  const place = share * (values.length - 1);
  const [low, high] = [values[Math.floor(place)], values[Math.ceil(place)]];
  return low + (place % 1) * (high - low);
}
