// Runs a Spark Connect server on loopback until it is interrupted.
//   npm run spark [-- --port 15002]
import { parseArgs } from 'node:util';
import { startSpark } from './spark-server.js';

const { values } = parseArgs({ options: { port: { type: 'string', default: '15002' } } });
const server = await startSpark({ port: Number(values.port) });
console.log(`Spark is ready at ${server.url}. Ctrl-C stops it.`);
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, server.stop);
await server.ended;
