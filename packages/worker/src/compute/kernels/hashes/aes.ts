import type { CipherGCM, DecipherGCM } from 'node:crypto';
import { PartwiseError } from '#planner/errors';
import { loadCrypto } from './load-crypto.js';

type Bytes = Uint8Array;

const TAG_LENGTH = 16;

const MODES = new Map([
  ['ECB', { padding: 'PKCS', ivLength: 0 }],
  ['CBC', { padding: 'PKCS', ivLength: 16 }],
  ['GCM', { padding: 'NONE', ivLength: 12 }],
]);

function cipherOf(key: Bytes, modeName: string, padding: string, aad: Bytes) {
  if (![16, 24, 32].includes(key.length)) {
    const reason = `An AES key has 16, 24 or 32 bytes, not ${key.length}.`;
    throw new PartwiseError('INVALID_PARAMETER_VALUE.AES_KEY_LENGTH', reason);
  }
  const name = modeName.toUpperCase();
  const mode = MODES.get(name);
  if (!mode || !['DEFAULT', mode.padding].includes(padding.toUpperCase())) {
    throw new PartwiseError('UNSUPPORTED_FEATURE.AES_MODE', `There is no AES-${modeName} with the padding ${padding}.`);
  }
  if (aad.length > 0 && name !== 'GCM') {
    throw new PartwiseError('UNSUPPORTED_FEATURE.AES_MODE_AAD', `AES-${name} takes no additional authenticated data.`);
  }
  return { algorithm: `aes-${8 * key.length}-${name.toLowerCase()}`, ivLength: mode.ivLength, hasTag: name === 'GCM' };
}

export function aesEncrypt(input: Bytes, key: Bytes, mode: string, padding: string, givenIv: Bytes, aad: Bytes): Bytes {
  const { algorithm, ivLength, hasTag } = cipherOf(key, mode, padding, aad);
  if (givenIv.length > 0 && givenIv.length !== ivLength) {
    const code = ivLength === 0 ? 'UNSUPPORTED_FEATURE.AES_MODE_IV' : 'INVALID_PARAMETER_VALUE.AES_IV_LENGTH';
    throw new PartwiseError(code, `The IV of AES-${mode} has ${ivLength} bytes, not ${givenIv.length}.`);
  }
  const { createCipheriv, randomBytes } = loadCrypto();
  const iv = givenIv.length > 0 ? givenIv : randomBytes(ivLength);
  const cipher = createCipheriv(algorithm, key, iv) as CipherGCM;
  if (hasTag) cipher.setAAD(aad);
  return new Uint8Array(
    Buffer.concat([iv, cipher.update(input), cipher.final(), ...(hasTag ? [cipher.getAuthTag()] : [])]),
  );
}

export function aesDecrypt(input: Bytes, key: Bytes, mode: string, padding: string, aad: Bytes): Bytes {
  const { algorithm, ivLength, hasTag } = cipherOf(key, mode, padding, aad);
  const end = input.length - (hasTag ? TAG_LENGTH : 0);
  try {
    if (end < ivLength) throw new RangeError('the input is too short');
    const cipher = loadCrypto().createDecipheriv(algorithm, key, input.subarray(0, ivLength)) as DecipherGCM;
    if (hasTag) cipher.setAAD(aad).setAuthTag(input.subarray(end));
    return new Uint8Array(Buffer.concat([cipher.update(input.subarray(ivLength, end)), cipher.final()]));
  } catch (cause) {
    const reason = 'The input cannot be decrypted: it is damaged, or the key or the mode is wrong.';
    throw new PartwiseError('INVALID_PARAMETER_VALUE.AES_CRYPTO_ERROR', reason, { cause });
  }
}
