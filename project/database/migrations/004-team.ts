import { sql } from 'kysely'
import { isSqlite } from '../dialect.ts'
import type { Db } from '../tables.ts'
import { addColumns, addTables, orElse, required, rising, texts, unique } from './columns.ts'

const INDEXES: Record<string, [table: string, ...columns: string[]]> = {
  annotations_by_source: ['annotations', 'source_key', 'position'],
  annotations_by_page: ['annotations', 'page_key', 'position'],
  annotations_by_cluster: ['annotations', 'cluster', 'deleted', 'reporter'],
  annotations_by_state: [
    'annotations',
    'deleted',
    'status',
    'waiting_on',
    'approved',
    'held',
    'artifact',
  ],
  messages_by_approval: ['messages', 'approved', 'annotation_id'],
  deliveries_by_state: ['deliveries', 'destination', 'state', 'position'],
}

/** Search works without trigrams, only more slowly, so a role that may not add them loses nothing. */
async function indexWords(db: Db): Promise<void> {
  await sql`do $$ begin
    create extension if not exists pg_trgm with schema pg_catalog;
    execute (select format('create index annotations_by_words on annotations using gin (words %s.gin_trgm_ops)', extnamespace::regnamespace)
      from pg_extension where extname = 'pg_trgm');
  exception when others then null; end $$`.execute(db)
}

export async function addTeam(db: Db): Promise<void> {
  await addColumns(db, {
    annotations: [
      ['extras', 'text', orElse('{}')],
      ['cluster', 'text'],
      ['source_key', 'text', orElse('')],
      ['anchor_key', 'text', orElse('')],
      ['page_key', 'text', orElse('')],
    ],
    messages: [['reporter', 'text', orElse('')]],
  })
  await addTables(db, {
    settings: [['name', 'text', unique], ...texts('value')],
    leases: [['name', 'text', unique], ...texts('holder', 'expires_at')],
    tokens: [
      ['position', 'integer', rising],
      ['id', 'text', unique],
      ['hash', 'text', unique],
      ...texts('details'),
    ],
    token_addresses: texts('token_id', 'address', 'created_at'),
    clusters: [
      ['id', 'text', unique],
      ['reports', 'integer', required],
      ['people', 'integer', required],
    ],
    deliveries: [
      ['position', 'integer', rising],
      ['id', 'text', unique],
      ...texts('destination', 'annotation_id', 'state', 'due_at', 'progress', 'created_at'),
    ],
    pictures: [
      ['name', 'text', unique],
      ['bytes', isSqlite(db) ? 'blob' : 'bytea', required],
    ],
    flight: [['position', 'integer', rising], ...texts('entry')],
    mirrors: [['annotation_id', 'text', unique], ...texts('base'), ['picture', 'text']],
  })
  const index = (name: string, table: string, ...columns: string[]) =>
    db.schema.createIndex(name).on(table).columns(columns)
  for (const [name, [table, ...columns]] of Object.entries(INDEXES))
    await index(name, table, ...columns).execute()
  await index('deliveries_once', 'deliveries', 'annotation_id', 'destination').unique().execute()
  await index('token_addresses_once', 'token_addresses', 'token_id', 'address').unique().execute()
  if (!isSqlite(db)) await indexWords(db)
}
