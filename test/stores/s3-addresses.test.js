import { createSession } from 'partwise';
import { expect, test } from 'vitest';
import { addressOf } from '#worker/storage/stores/s3/bucket';

test.each([
  ['shop', '', 'eu-west-1', 'https://shop.s3.eu-west-1.amazonaws.com/'],
  ['shop.eu', '', 'eu-west-1', 'https://s3.eu-west-1.amazonaws.com/shop.eu'],
  ['shop', '', 'cn-north-1', 'https://shop.s3.cn-north-1.amazonaws.com.cn/'],
  ['shop', 'http://127.0.0.1:9000/s3/', 'auto', 'http://127.0.0.1:9000/s3/shop'],
])('the bucket %s at the endpoint %j in %s has the address %s', (bucket, endpoint, region, address) => {
  expect(addressOf(bucket, endpoint, region).href).toBe(address);
});

test.each(['text', { endpont: 'x' }, { endpoint: '127.0.0.1:9000' }, { credentials: { secretAccessKey: 'SECRET' } }])(
  'the option s3 cannot be %j',
  (s3) => expect(() => createSession({ s3 })).toThrow(/^\[INVALID_OPTION\](?!.*SECRET)/),
);
