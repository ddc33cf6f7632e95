#!/usr/bin/env node
import { createSession } from '../api/session.js';

const [, query] = process.argv.slice(2);
for (const row of await createSession().sql(query).collect()) console.log(JSON.stringify(row));
