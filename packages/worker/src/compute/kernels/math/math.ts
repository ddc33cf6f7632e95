import type { mathFunctions } from '#planner/functions/math/math';
import { longFromDouble, wrapInt64 } from '#planner/literals/long-math';
import { BOOLEAN } from '#planner/types/data-type';
import { addLong, type Long, MAX_INT64, multiplyLong } from '#planner/types/value';
import { not } from '../../emit/code-writer.js';
import { boxed, inline, type Kernel, type KernelsOf } from '../../emit/kernel.js';
import { present, valueCode } from '../../emit/operand.js';
import { Outcome } from '../../emit/outcome.js';
import { convertBase, hexOfBytes, unhex, unsignedText, uuidBytes, uuidText } from './bases.js';
import { power } from './power.js';

/** V8's functions are ports of fdlibm, as Java's StrictMath is, so that the last digits agree. */
const native = (name: keyof Math) => inline((args) => `Math.${String(name)}(${args.join(', ')})`);

/** NULL when any argument is at or below `floor`. */
const logarithm = (write: (args: string[]) => string, floor = 0): Kernel => ({
  emit: ({ args, type }, g) =>
    g.strict(args, type, (operands) => {
      const values = operands.map((operand) => valueCode(g, operand));
      const isNull = g.define(values.map((value) => `${value} <= ${floor}`).join(' || '));
      return { type, isNull, form: 'value', code: g.define(write(values)) };
    }),
});

/** Math.hypot is often a bit off. This splits the larger side so that its square is exact, as fdlibm does. */
function hypot(x: number, y: number): number {
  const a = Math.max(Math.abs(x), Math.abs(y));
  const b = Math.min(Math.abs(x), Math.abs(y));
  if (!(a < 1e150 && b > 1e-150)) return Math.hypot(x, y);
  const gap = a - b;
  if (gap > b) {
    const high = highHalf(a);
    return Math.sqrt(high * high - (b * -b - (a - high) * (a + high)));
  }
  const [highA, highB] = [highHalf(2 * a), highHalf(b)];
  return Math.sqrt(highA * highB - (gap * -gap - (highA * (b - highB) + (2 * a - highA) * b)));
}

const bits = new DataView(new ArrayBuffer(8));

function highHalf(x: number): number {
  bits.setFloat64(0, x);
  bits.setUint32(4, 0);
  return bits.getFloat64(0);
}

/** Spark's own formulas, whose last digits differ from the library's. From here on, the square would overflow. */
const HUGE = Math.sqrt(Number.MAX_VALUE);

const asinh = (x: number) =>
  Math.abs(x) >= HUGE ? Math.sign(x) * (Math.LN2 + Math.log(Math.abs(x))) : Math.log(x + Math.sqrt(x * x + 1));

const acosh = (x: number) => (x >= HUGE ? Math.LN2 + Math.log(x) : x < 1 ? NaN : Math.log(x + Math.sqrt(x * x - 1)));

function factorial(n: number): Long | null {
  if (n < 0 || n > 20) return null;
  let product: Long = 1;
  for (let factor = 2; factor <= n; factor++) product = multiplyLong(product, factor);
  return product;
}

function widthBucket(given: Long, from: Long, to: Long, count: Long): Long | null {
  const [value, low, high] = [Number(given), Number(from), Number(to)];
  if (count <= 0 || count === MAX_INT64 || Number.isNaN(value)) return null;
  if (low === high || !Number.isFinite(low) || !Number.isFinite(high)) return null;
  if (low < high ? value < low : value > low) return 0;
  if (low < high ? value >= high : value <= high) return addLong(count, 1);
  return wrapInt64(addLong(longFromDouble((Number(count) * (value - low)) / (high - low)), 1));
}

export const mathKernels: KernelsOf<typeof mathFunctions> = {
  sqrt: native('sqrt'),
  cbrt: native('cbrt'),
  exp: native('exp'),
  expm1: native('expm1'),
  pow: inline(([x, y], _, g) => `${g.constant(power)}(${x}, ${y})`),
  hypot: inline(([x, y], _, g) => `${g.constant(hypot)}(${x}, ${y})`),
  ln: logarithm(([x]) => `Math.log(${x})`),
  log2: logarithm(([x]) => `Math.log(${x}) / Math.LN2`),
  log10: logarithm(([x]) => `Math.log10(${x})`),
  log1p: logarithm(([x]) => `Math.log1p(${x})`, -1),
  log: logarithm(([base, x]) => `Math.log(${x}) / Math.log(${base})`),
  sin: native('sin'),
  cos: native('cos'),
  tan: native('tan'),
  cot: inline(([x]) => `1 / Math.tan(${x})`),
  sec: inline(([x]) => `1 / Math.cos(${x})`),
  csc: inline(([x]) => `1 / Math.sin(${x})`),
  asin: native('asin'),
  acos: native('acos'),
  atan: native('atan'),
  atan2: inline(([y, x]) => `Math.atan2(${y} + 0, ${x} + 0)`),
  sinh: native('sinh'),
  cosh: native('cosh'),
  tanh: native('tanh'),
  asinh: inline(([x], _, g) => `${g.constant(asinh)}(${x})`),
  acosh: inline(([x], _, g) => `${g.constant(acosh)}(${x})`),
  atanh: inline(([x]) => `0.5 * (Math.log1p(${x}) - Math.log1p(-${x}))`),
  degrees: inline(([x]) => `${x} * ${180 / Math.PI}`),
  radians: inline(([x]) => `${x} * ${Math.PI / 180}`),
  signum: inline(([x]) => `Math.sign(Number(${x}))`),
  factorial: boxed(() => factorial),
  isnan: {
    emit({ args }, g) {
      const operand = g.evaluate(args[0]);
      const result = g.variable('false');
      g.when(not(operand.isNull), () => g.line(`${result} = Number.isNaN(${valueCode(g, operand)});`));
      return present(g, BOOLEAN, result);
    },
  },
  nanvl: {
    emit: ({ args: [value, fallback], type }, g) =>
      g.strict([value], type, ([operand]) => {
        const outcome = new Outcome(g, type);
        g.when(
          `Number.isNaN(${valueCode(g, operand)})`,
          () => outcome.set(g.evaluate(fallback)),
          () => outcome.set(operand),
        );
        return outcome.finish();
      }),
  },
  width_bucket: boxed(() => widthBucket),
  bin: boxed(() => (n: Long) => unsignedText(n, 2)),
  hex: boxed(({ args }) => (args[0].type.kind === 'bigint' ? (n: Long) => unsignedText(n, 16) : hexOfBytes)),
  unhex: boxed(() => unhex),
  uuid_bytes: boxed(() => uuidBytes),
  uuid_text: boxed(() => uuidText),
  conv: boxed(
    ({ mode }) =>
      (digits: string, from: number, to: number) =>
        convertBase(digits, from, to, mode === 'ansi'),
  ),
};
