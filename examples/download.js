// An HTTP endpoint that streams a query's rows. The workers encode them, and a client that goes away cancels the job.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { pipeline } from 'node:stream';
import { createSession, defineSchema } from 'partwise';
import { col } from 'partwise/functions';

const Customer = defineSchema('customer_id bigint not null, name string');
const session = createSession();
const customers = session.read.json(new URL('data/customers.jsonl', import.meta.url), { schema: Customer });

const server = createServer((request, response) => {
  const prefix = new URL(request.url, 'http://localhost').searchParams.get('name') ?? '';
  response.setHeader('content-type', 'application/jsonl');
  // On a failure, `pipeline` breaks the connection, so that the client cannot take part of the rows for all.
  pipeline(customers.filter(col('name').startsWith(prefix)).stream('jsonl'), response, (error) => {
    if (error) console.error(error.message);
  });
});
await once(server.listen(0, '127.0.0.1'), 'listening');

const response = await fetch(`http://127.0.0.1:${server.address().port}/?name=`);
console.log(await response.text());
server.close();
await session.close();
