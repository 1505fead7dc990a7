import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import pg from "pg";

const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL, max: 10 });
const COLUMNS = "i.id, i.name, i.model, i.price, i.qty, i.datemod";
const TOP = "where i.qty >= $1 order by i.price desc limit 25";
const SQL = {
  get: `select ${COLUMNS} from item i where i.id = $1`,
  list: `select ${COLUMNS} from item i ${TOP}`,
  nested: `select ${COLUMNS}, json_build_object('name', p.name, 'surname', p.surname) as owner
           from item i left join person p on p.id = i.owner_id ${TOP}`,
  create: `insert into item as i (name, model, price, qty, datemod, owner_id)
           values ($1, $2, $3, $4, $5, $6) returning ${COLUMNS}`,
};
const query = async (name, ...values) => (await pool.query({ name, text: SQL[name], values })).rows;

async function handle(request) {
  if (request.method === "POST") {
    const { name, model, price, qty, datemod, ownerId } = await json(request);
    return (await query("create", name, model, price, qty, datemod, ownerId))[0];
  }
  if (request.url.startsWith("/items/")) return (await query("get", request.url.slice("/items/".length)))[0];
  const params = new URLSearchParams(request.url.split("?")[1]);
  return query(params.has("owner") ? "nested" : "list", params.get("minQty"));
}

createServer((request, response) => {
  const send = (status, value) => {
    const body = JSON.stringify(value);
    response
      .writeHead(status, { "content-type": "application/json", "content-length": Buffer.byteLength(body) })
      .end(body);
  };
  handle(request).then(
    (value) => send(value ? 200 : 404, value ?? null),
    (error) => send(500, error.message),
  );
}).listen(process.env.PORT, process.env.HOST);
