import { extname } from 'node:path/posix';
import { PartwiseError } from '#planner/errors';
import type { InputFile } from '#planner/plan/source';
import { accessDenied, type FileAccess, isBelow } from '../access.js';
import { download, GET_STATUSES, modifiedOf, plainTag, versionOf } from '../http/download.js';
import { Retries, requestFailed, Transient } from '../http/send.js';
import { inParallel } from '../in-parallel.js';
import {
  type ByteRange,
  byTrail,
  type Content,
  type Entry,
  type ListedEntry,
  type ListOptions,
  type OpenStore,
  type Store,
} from '../store.js';
import { accountOf } from './account.js';
import { Bucket } from './bucket.js';
import { upload } from './upload.js';
import { elementsIn, valueIn } from './xml.js';

const CONCURRENT_DELETES = 32;

export const s3Store: OpenStore = (access, signal) => new S3Store(access, signal);

const asFolder = (path: string) => path.replace(/\/?$/, '/');
const withOneScheme = (path: string) => path.replace(/^s3a?:/i, 's3:');
const folderAt = (path: string): Entry => ({ name: path, path, kind: 'folder', size: 0, modifiedMs: 0 });

/** A path is a bucket and a key as it is, with no escapes. A folder exists when a key starts with its name. */
class S3Store implements Store {
  constructor(
    private readonly access: FileAccess,
    private readonly signal: AbortSignal | undefined,
  ) {}

  join(folder: string, ...names: readonly string[]): string {
    return asFolder(folder) + names.join('/');
  }

  async stat(path: string): Promise<Entry | undefined> {
    const { key } = await this.locate(path);
    if (key === '' || key.endsWith('/')) return this.statFolder(path);
    // What has no ending is likely a folder, so both questions are asked at once.
    const early = extname(key) === '' ? this.statFolder(path) : undefined;
    early?.catch(() => {});
    // A refusal of HEAD has no body, so that of the listing, which names the cause, is reported if there is one.
    const [file] = await Promise.allSettled([this.statFile(path)]);
    if (file.status === 'fulfilled' && file.value) return file.value;
    if (file.status === 'rejected' && file.reason?.code !== 'STORE_ACCESS_DENIED') throw file.reason;
    const folder = await (early ?? this.statFolder(path));
    if (!folder && file.status === 'rejected') throw file.reason;
    return folder;
  }

  async list(folder: Entry, { deep, accept = () => true, prefix = '' }: ListOptions = {}): Promise<ListedEntry[]> {
    const base = asFolder(folder.path);
    const { key: start } = await this.locate(base);
    const entries: ListedEntry[] = [];
    const add = (key: string, entry: (path: string) => Entry) => {
      const trail = key.slice(start.length).split('/');
      // A key that ends in a slash only stands for its folder.
      if (key.startsWith(start) && trail.at(-1) !== '' && trail.every((name) => accept(name)))
        entries.push({ ...entry(base + trail.join('/')), trail });
    };
    const query: Record<string, string> = { prefix: start + prefix, ...(!deep && { delimiter: '/' }) };
    for (;;) {
      const xml = await this.page(base, query);
      for (const item of elementsIn(xml, 'Contents')) add(valueIn(item, 'Key') ?? '', (path) => fileIn(item, path));
      for (const item of elementsIn(xml, 'CommonPrefixes')) add((valueIn(item, 'Prefix') ?? '').slice(0, -1), folderAt);
      if (valueIn(xml, 'IsTruncated') !== 'true') return entries.sort(byTrail);
      const token = valueIn(xml, 'NextContinuationToken');
      if (!token || token === query['continuation-token']) throw requestFailed('the listing breaks off', folder.name);
      query['continuation-token'] = token;
    }
  }

  async *read(file: InputFile, range?: ByteRange): AsyncIterable<Uint8Array> {
    const { bucket, key } = await this.locate(file.path);
    const get = (headers: Record<string, string>) =>
      bucket.call({ method: 'GET', key, headers, expected: GET_STATUSES }, file.name);
    yield* download(file, range, get, this.signal);
  }

  async put(path: string, content: Content): Promise<void> {
    await upload({ ...(await this.locate(path)), file: path }, content);
  }

  async putIfAbsent(path: string, content: Content): Promise<boolean> {
    return upload({ ...(await this.locate(path)), file: path, condition: { 'if-none-match': '*' } }, content);
  }

  async putIfUnchanged({ path, version }: InputFile, content: Content): Promise<boolean> {
    return upload({ ...(await this.locate(path)), file: path, condition: { 'if-match': `"${version}"` } }, content);
  }

  async delete(path: string): Promise<void> {
    const { bucket, key } = await this.locate(path);
    await this.retrying(path, () => bucket.exchange({ method: 'DELETE', key, expected: [200, 204, 404] }, path));
  }

  async deleteFolder(path: string): Promise<void> {
    const files = await this.list(folderAt(path), { deep: true });
    await inParallel(files, CONCURRENT_DELETES, (file) => this.delete(file.path));
  }

  async share(): Promise<FileAccess> {
    return { s3: await (await accountOf(this.access.s3)).share() };
  }

  private async locate(path: string): Promise<{ bucket: Bucket; key: string }> {
    const { allowedFolders, s3 } = this.access;
    if (
      allowedFolders &&
      !allowedFolders.some((prefix) => /^s3a?:/i.test(prefix) && isBelow(withOneScheme(path), withOneScheme(prefix)))
    )
      throw accessDenied(path);
    const [, name, key = ''] = /^s3a?:\/\/([a-z\d][\w.-]*)(?:\/(.*))?$/is.exec(path) ?? [];
    if (!name) throw new PartwiseError('INVALID_PARAMETER_VALUE', 'A path in S3 must start with the name of a bucket.');
    return { bucket: new Bucket(name, await accountOf(s3), this.signal), key };
  }

  private async statFile(path: string): Promise<Entry | undefined> {
    const { bucket, key } = await this.locate(path);
    const { reply } = await this.retrying(path, () =>
      bucket.exchange({ method: 'HEAD', key, expected: [200, 404] }, path),
    );
    if (reply.statusCode === 404) return undefined;
    const size = Number(reply.headers['content-length']);
    return { name: path, path, kind: 'file', size, modifiedMs: modifiedOf(reply), version: versionOf(reply) };
  }

  private async statFolder(path: string): Promise<Entry | undefined> {
    const { key: prefix } = await this.locate(asFolder(path));
    const xml = await this.page(path, { prefix, 'max-keys': '1' });
    const exists = prefix === '' || xml.includes('<Contents>') || valueIn(xml, 'IsTruncated') === 'true';
    return exists ? folderAt(path) : undefined;
  }

  private async page(path: string, query: Record<string, string>): Promise<string> {
    const { bucket } = await this.locate(path);
    const call = { method: 'GET', key: '', query: { 'list-type': '2', ...query }, expected: [200] };
    return this.retrying(path, async () => {
      const { xml } = await bucket.exchange(call, path);
      if (!/<\/ListBucket\w*Result>\s*$/.test(xml)) throw new Transient('the reply is not a whole listing');
      return xml;
    });
  }

  private retrying<Result>(path: string, attempt: () => Promise<Result>): Promise<Result> {
    return new Retries(path, this.signal).run(attempt);
  }
}

function fileIn(item: string, path: string): Entry {
  const [size, modified, tag] = ['Size', 'LastModified', 'ETag'].map((name) => valueIn(item, name));
  return {
    name: path,
    path,
    kind: 'file',
    size: Number(size),
    modifiedMs: Date.parse(modified ?? '') || 0,
    version: tag && plainTag(tag),
  };
}
