/** Up to this exponent, the errors of the extended products stay far below a double's last place. */
const MOST_STEPS = 1 << 20;
const SPLITTER = 2 ** 27 + 1;

/** `a * b - product` exactly, where `product` is the rounded one (Dekker's method). */
function productError(a: number, b: number, product: number): number {
  const highA = SPLITTER * a - (SPLITTER * a - a);
  const highB = SPLITTER * b - (SPLITTER * b - b);
  return highA * highB - product + highA * (b - highB) + (a - highA) * highB + (a - highA) * (b - highB);
}

/**
 * Node 20's `Math.pow` often misses a whole power by a digit: it gives 0.0015999999999999999 for 5 to the -4th. So those
 * are multiplied out, each number being carried as the sum of two doubles.
 */
export function power(x: number, y: number): number {
  if (y === 2) return x * x;
  const rough = x ** y;
  const steps = Math.abs(y);
  if (!Number.isInteger(y) || steps < 2 || steps > MOST_STEPS) return rough;
  if (!(Math.abs(rough) > 1e-280 && Math.abs(rough) < 1e280)) return rough;
  let high = x;
  let low = 0;
  for (let bit = 30 - Math.clz32(steps); bit >= 0; bit--) {
    let product = high * high;
    let error = productError(high, high, product) + 2 * high * low;
    if ((steps >> bit) & 1) {
      error = productError(product, x, product * x) + error * x;
      product *= x;
    }
    high = product + error;
    low = error - (high - product);
  }
  if (y > 0) return high;
  const inverse = 1 / high;
  const one = inverse * high;
  return inverse + inverse * (1 - one - productError(inverse, high, one) - inverse * low);
}
