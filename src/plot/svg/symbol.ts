import { OUTLINES, type Shape } from '../markers.js';
import { symbolCircle } from '../observable.js';

/** A shape as a symbol for Observable Plot, which sizes it by the area of the circle that it stands for. */
export function symbolOf(shape: Shape): object {
  if (shape === 'circle') return symbolCircle;
  return {
    draw(path: CanvasPath, area: number): void {
      const radius = Math.sqrt(area / Math.PI);
      OUTLINES[shape].forEach(([x, y], i) => path[i === 0 ? 'moveTo' : 'lineTo'](radius * x, radius * y));
      path.closePath();
    },
  };
}
