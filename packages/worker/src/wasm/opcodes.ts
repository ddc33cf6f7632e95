// The WebAssembly instructions that generated loops use, numbered as in the core specification.

// biome-ignore format: a row for each group of instructions
export const SCALAR_OPCODES = {
  select: 0x1b,
  'i32.load': 0x28, 'i32.load8_u': 0x2d, 'i32.store8': 0x3a,
  'i32.eqz': 0x45, 'i32.eq': 0x46, 'i32.lt_s': 0x48,
  'i32.add': 0x6a, 'i32.sub': 0x6b, 'i32.and': 0x71, 'i32.or': 0x72, 'i32.xor': 0x73, 'i32.shl': 0x74, 'i32.shr_u': 0x76,
  'i64.div_s': 0x7f, 'i64.rem_s': 0x81,
  'i64.load': 0x29, 'i64.load8_s': 0x30, 'i64.load16_s': 0x32, 'i64.load32_s': 0x34, 'i64.store': 0x37,
  'i32.mul': 0x6c, 'i64.eqz': 0x50, 'i64.eq': 0x51, 'i64.lt_s': 0x53, 'i64.lt_u': 0x54,
  'i64.add': 0x7c, 'i64.shl': 0x86, 'i64.shr_s': 0x87, 'i64.extend_i32_u': 0xad,
  'f32.load': 0x2a, 'f64.load': 0x2b, 'f64.store': 0x39, 'f64.ne': 0x62, 'f64.lt': 0x63, 'f64.add': 0xa0,
  'f64.convert_i64_s': 0xb9, 'f64.promote_f32': 0xbb,
} as const;

/** These follow the prefix 0xfd. */
// biome-ignore format: a row for each group of instructions
export const VECTOR_OPCODES = {
  'v128.load': 0, 'v128.load8x8_s': 1, 'v128.load64_zero': 93, 'v128.store': 11, 'v128.const': 12,
  'v128.not': 77, 'v128.and': 78, 'v128.andnot': 79, 'v128.or': 80, 'v128.xor': 81, 'v128.bitselect': 82,
  'i8x16.shuffle': 13, 'i8x16.splat': 15, 'i8x16.eq': 35, 'i8x16.ne': 36, 'i8x16.bitmask': 100,
  'i16x8.bitmask': 132, 'i16x8.narrow_i32x4_s': 133,
  'i32x4.splat': 17, 'i32x4.eq': 55, 'i32x4.ne': 56, 'i32x4.lt': 57, 'i32x4.gt': 59, 'i32x4.le': 61, 'i32x4.ge': 63,
  'i32x4.abs': 160, 'i32x4.neg': 161, 'i32x4.shr_s': 172, 'i32x4.add': 174, 'i32x4.sub': 177, 'i32x4.mul': 181,
  'i32x4.extend_low_i16x8_s': 167, 'i32x4.extend_high_i16x8_s': 168, 'i32x4.trunc_sat_f64x2_s_zero': 252,
  'i64x2.splat': 18, 'i64x2.extract_lane': 29, 'i64x2.replace_lane': 30,
  'i64x2.eq': 214, 'i64x2.ne': 215, 'i64x2.lt': 216, 'i64x2.gt': 217, 'i64x2.le': 218, 'i64x2.ge': 219,
  'i64x2.abs': 192, 'i64x2.neg': 193, 'i64x2.add': 206, 'i64x2.sub': 209, 'i64x2.mul': 213,
  'i64x2.extend_low_i32x4_s': 199, 'i64x2.extend_high_i32x4_s': 200,
  'f32x4.eq': 65, 'f32x4.ne': 66, 'f32x4.lt': 67, 'f32x4.gt': 68, 'f32x4.le': 69, 'f32x4.ge': 70,
  'f32x4.abs': 224, 'f32x4.neg': 225, 'f32x4.add': 228, 'f32x4.sub': 229, 'f32x4.mul': 230, 'f32x4.div': 231,
  'f32x4.convert_i32x4_s': 250, 'f32x4.demote_f64x2_zero': 94,
  'f64x2.eq': 71, 'f64x2.ne': 72, 'f64x2.lt': 73, 'f64x2.gt': 74, 'f64x2.le': 75, 'f64x2.ge': 76,
  'f64x2.abs': 236, 'f64x2.neg': 237, 'f64x2.sqrt': 239, 'f64x2.trunc': 122,
  'f64x2.add': 240, 'f64x2.sub': 241, 'f64x2.mul': 242, 'f64x2.div': 243,
  'f64x2.convert_low_i32x4_s': 254, 'f64x2.convert_low_i32x4_u': 255, 'f64x2.promote_low_f32x4': 95,
} as const;

export type Instruction = keyof typeof SCALAR_OPCODES | keyof typeof VECTOR_OPCODES;
