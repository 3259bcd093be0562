/** How the points of a group are drawn. */
export interface Marker {
  /** A CSS colour. */
  color: string;
  shape: Shape;
  /** Whether it is only an outline. */
  isHollow?: boolean;
}

type Corners = readonly (readonly [number, number])[];

/** A ring of corners at these distances from the centre. The first is `turn` of a full turn clockwise from the top. */
function ring(radii: number[], turn: number = 0): Corners {
  return radii.map((radius, i) => {
    const angle = 2 * Math.PI * (turn + i / radii.length);
    return [radius * Math.sin(angle), -radius * Math.cos(angle)];
  });
}

const TRIANGLE = [1.4, 1.4, 1.4];
const SQUARE = [1.25, 1.25, 1.25, 1.25];
const PLUS = SQUARE.flatMap(() => [1.35, 1.35, 0.5]);

/** Outlines that look about as large as a circle of radius 1, most distinct first. The circle has no corners. */
export const OUTLINES = {
  circle: [] as Corners,
  triangle: ring(TRIANGLE),
  square: ring(SQUARE, 1 / 8),
  plus: ring(PLUS, -1 / 24),
  diamond: ring(SQUARE),
  down: ring(TRIANGLE, 1 / 2),
  star: ring(Array.from({ length: 10 }, (_, i) => (i % 2 ? 0.6 : 1.5))),
  left: ring(TRIANGLE, 3 / 4),
  right: ring(TRIANGLE, 1 / 4),
  cross: ring(PLUS, 1 / 12),
};

/** The name of an outline. */
export type Shape = keyof typeof OUTLINES;

/** A shape around the origin, as SVG path data. */
export function markerPath(shape: Shape, radius: number): string {
  const arc = `A${radius},${radius} 0 1 1`;
  if (shape === 'circle') return `M${radius},0${arc} ${-radius},0${arc} ${radius},0Z`;
  return `M${OUTLINES[shape].map(([x, y]) => `${(radius * x).toFixed(2)},${(radius * y).toFixed(2)}`).join('L')}Z`;
}

/** The width of a hollow marker's line. */
export function outlineWidth(radius: number): number {
  return Math.max(0.6, Math.round(4 * radius) / 10);
}

/** Points shrink and fade as they crowd an area of so many square pixels, so that density still shows. */
export function pointStyle(count: number, area: number): { radius: number; opacity: number } {
  const radius = Math.min(4, Math.max(1, 0.26 * Math.sqrt(area / count)), 1.5 + Math.sqrt(area) / 180);
  return { radius: Math.round(10 * radius) / 10, opacity: count > 2000 ? 0.6 : 0.8 };
}
