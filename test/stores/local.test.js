import { join } from 'node:path';
import { storeOf } from '#worker/storage/stores/registry';
import { testFolders } from '../formats/fixtures.js';
import { storeContract } from './contract.js';

const newFolder = testFolders();

storeContract(async () => ({ store: await storeOf('.', {}), root: join(newFolder(), 'new') }));
