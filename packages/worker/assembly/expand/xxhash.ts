// XXH64 with the seed 0, whose low word is Zstandard's checksum. Its four lanes are kept at `lanes`.

const PRIME_1: u64 = 0x9e3779b185ebca87;
const PRIME_2: u64 = 0xc2b2ae3d27d4eb4f;
const PRIME_3: u64 = 0x165667b19e3779f9;
const PRIME_4: u64 = 0x85ebca77c2b2ae63;
const PRIME_5: u64 = 0x27d4eb2f165667c5;

@inline
function round(lane: u64, word: u64): u64 {
  return rotl<u64>(lane + word * PRIME_2, 31) * PRIME_1;
}

export function startHash(lanes: usize): void {
  store<u64>(lanes, PRIME_1 + PRIME_2);
  store<u64>(lanes, PRIME_2, 8);
  store<u64>(lanes, 0, 16);
  store<u64>(lanes, 0 - PRIME_1, 24);
}

/** Takes the bytes 32 at a time, and returns where those that are left begin. */
export function addToHash(lanes: usize, input: usize, end: usize): usize {
  for (; end - input >= 32; input += 32) {
    store<u64>(lanes, round(load<u64>(lanes), load<u64>(input)));
    store<u64>(lanes, round(load<u64>(lanes, 8), load<u64>(input, 8)), 8);
    store<u64>(lanes, round(load<u64>(lanes, 16), load<u64>(input, 16)), 16);
    store<u64>(lanes, round(load<u64>(lanes, 24), load<u64>(input, 24)), 24);
  }
  return input;
}

/** `input .. end` is what `addToHash` left of `size` bytes. */
export function finishHash(lanes: usize, input: usize, end: usize, size: f64): i32 {
  let hash = PRIME_5;
  if (size >= 32) {
    hash = rotl<u64>(load<u64>(lanes), 1) + rotl<u64>(load<u64>(lanes, 8), 7);
    hash += rotl<u64>(load<u64>(lanes, 16), 12) + rotl<u64>(load<u64>(lanes, 24), 18);
    for (let at = lanes; at < lanes + 32; at += 8) hash = (hash ^ round(0, load<u64>(at))) * PRIME_1 + PRIME_4;
  }
  hash += <u64>size;
  for (; end - input >= 8; input += 8) hash = rotl<u64>(hash ^ round(0, load<u64>(input)), 27) * PRIME_1 + PRIME_4;
  for (; end - input >= 4; input += 4) hash = rotl<u64>(hash ^ (<u64>load<u32>(input) * PRIME_1), 23) * PRIME_2 + PRIME_3;
  for (; input < end; input++) hash = rotl<u64>(hash ^ (<u64>load<u8>(input) * PRIME_5), 11) * PRIME_1;
  hash = (hash ^ (hash >> 33)) * PRIME_2;
  hash = (hash ^ (hash >> 29)) * PRIME_3;
  return <i32>(hash ^ (hash >> 32));
}
