import { afterAll, beforeEach } from 'vitest';
import { storeOf } from '#worker/storage/stores/registry';
import { accountOf } from '#worker/storage/stores/s3/account';
import { Bucket } from '#worker/storage/stores/s3/bucket';
import { proxyTo } from '../stores/servers.js';

const {
  AWS_ENDPOINT_URL: endpoint,
  AWS_ACCESS_KEY_ID: accessKeyId,
  AWS_SECRET_ACCESS_KEY: secretAccessKey,
} = process.env;
if (!endpoint?.startsWith('http://127.0.0.1:')) throw new Error('These tests are for npm run test:s3.');

/** A new bucket. `s3` reaches it through `proxy`, and `store` directly. */
export async function testBucket() {
  const direct = { endpoint, region: 'us-east-1', credentials: { accessKeyId, secretAccessKey } };
  const bucket = new Bucket(`test-${crypto.randomUUID()}`, await accountOf(direct));
  await bucket.exchange({ method: 'PUT', key: '', expected: [200] }, bucket.name);
  const proxy = await proxyTo(endpoint);
  afterAll(proxy.close);
  beforeEach(() => void proxy.reset());
  const store = await storeOf('s3://', { s3: direct });
  return {
    proxy,
    store,
    s3: { ...direct, endpoint: proxy.url },
    newPrefix: () => `s3://${bucket.name}/${crypto.randomUUID()}`,
    keysIn: async (path) => (await store.list({ path }, { deep: true })).map(({ trail }) => trail.join('/')),
    async openUploads() {
      const { xml } = await bucket.exchange({ method: 'GET', key: '', query: { uploads: '' }, expected: [200] }, '');
      return xml.match(/<Upload>/g)?.length ?? 0;
    },
  };
}
