import { ticks } from 'd3';
import { Random } from '../../src/core/random.js';
import { roundTicks } from '../../src/plot/axis.js';

test('round ticks are those of d3', () => {
  const random = new Random(0);
  for (let trial = 0; trial < 500; trial++) {
    const size = 10 ** (random.below(17) - 8);
    const low = size * 3 * random.normal();
    const domain = [low, low + size * random.uniform(), 2 + random.below(10)] as const;
    expect(roundTicks(...domain).ticks).toEqual(ticks(...domain).map((tick) => tick + 0));
  }
});
