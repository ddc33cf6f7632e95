import { describe } from 'vitest';
import { setup } from '../analysis/tables.js';
import { QUALIFY_CASES } from '../scripting/qualify-cases.js';
import { queryCases } from '../sql-cases.js';
import { remote } from './sessions.js';

describe('QUALIFY', () => queryCases(QUALIFY_CASES, { setup, remote }));
