/** The integral of exp(-speed s) over s from 0 to `years`. */
export function decayIntegral(speed: number, years: number): number {
  return speed === 0 ? years : -Math.expm1(-speed * years) / speed;
}
