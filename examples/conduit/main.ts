import { randomUUID } from 'node:crypto';
import { serve } from '@hono/node-server';
import { createApp } from './app';
import { openDatabase } from './database';

const {
  DATABASE_URL = 'conduit.sqlite',
  HOST = '127.0.0.1',
  PORT = '3000',
  // With no secret of your own, a restart logs everyone out.
  JWT_SECRET = randomUUID(),
} = process.env;

async function main() {
  const { store, close } = await openDatabase(DATABASE_URL);
  const app = createApp(store, JWT_SECRET);
  const server = serve({ fetch: app.fetch, hostname: HOST, port: Number(PORT) }, ({ port }) =>
    console.log(`Conduit is listening on http://${HOST}:${port}/api`),
  );
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => server.close(close));
}

void main();
