// PostgreSQL with TimescaleDB, in WebAssembly and in memory, for one connection on the loopback port given.
import { createServer } from "node:net";
import { PGlite } from "@electric-sql/pglite";
import { timescaledb } from "@electric-sql/pglite/timescaledb";

const db = await PGlite.create({ extensions: { timescaledb } });
await db.exec("CREATE EXTENSION IF NOT EXISTS timescaledb");

// PGlite crashes on part of a message, which is what pglite-socket hands it when a message is long.
async function serve(socket) {
  let pending = Buffer.alloc(0);
  let lengthAt = 0; // every message but the first begins with a byte for its type
  for await (const chunk of socket) {
    pending = Buffer.concat([pending, chunk]);
    while (pending.length >= lengthAt + 4) {
      const size = lengthAt + pending.readInt32BE(lengthAt);
      if (pending.length < size) break;
      socket.write(Buffer.from(await db.execProtocolRaw(pending.subarray(0, size))));
      [pending, lengthAt] = [pending.subarray(size), 1];
    }
  }
}

createServer({ noDelay: true }, serve).listen(Number(process.argv[2]), "127.0.0.1", () => console.log("ready"));
