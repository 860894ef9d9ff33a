import { sql } from 'kysely'
import { reindex } from '../annotation-index.ts'
import type { Db } from '../tables.ts'
import {
  addColumns,
  addTables,
  orElse,
  required,
  rising,
  texts,
  unique,
  type NewColumn,
} from './columns.ts'

const NEW_COLUMNS: Record<string, NewColumn[]> = {
  annotations: [
    ['cause', 'text'],
    ['preview', 'text'],
    ['page_path', 'text'],
    ['words', 'text', orElse('')],
  ],
  runs: [
    ['origin', 'text', orElse('')],
    ['family', 'text'],
    ['progress', 'text', orElse('{"current":null,"next":[]}')],
    ['holder', 'text'],
    ['unsettled', 'integer', orElse(0)],
    ['cancelled', 'integer', orElse(0)],
    ['tidied', 'integer', orElse(0)],
  ],
  run_items: [
    ['title', 'text', orElse('""')],
    ['state', 'text', orElse('open')],
    ['cause', 'text'],
    ['seconds', 'real', orElse(0)],
    ['usage', 'text', orElse('null')],
    ['proof', 'text', orElse('null')],
  ],
}

const NEW_TABLES: Record<string, NewColumn[]> = {
  branches: [['name', 'text', unique], ...texts('tip')],
  baselines: [...texts('branch', 'path', 'content', 'committed'), ['moves', 'integer', required]],
  taken_edits: [
    ['position', 'integer', rising],
    ...texts('taker', 'branch', 'changes'),
    ['item_id', 'text'],
  ],
  stints: [['annotation_id', 'text', unique], ...texts('checkout', 'tree', 'started_at')],
  file_texts: [['hash', 'text', unique], ...texts('text')],
  sightings: texts('annotation_id', 'place', 'hash'),
  transfers: [['position', 'integer', rising], ...texts('run', 'state', 'plan')],
}

async function fillNewColumns(db: Db): Promise<void> {
  await sql`update runs set holder = cast(pid as text), unsettled = 1 where status = 'running'`.execute(
    db,
  )
  await sql`update runs set tidied = 1 where status in ('accepted', 'discarded')`.execute(db)
  await sql`update run_items set
    title = (select note from annotations where id = annotation_id),
    state = (select case status when 'accepted' then 'accepted' when 'discarded' then 'dropped' else 'open' end
      from runs where name = run)`.execute(db)
  for (const { id } of await db.selectFrom('annotations').select('id').execute())
    await reindex(db, id)
}

export async function addEditsAndReview(db: Db): Promise<void> {
  const { schema } = db
  await addColumns(db, NEW_COLUMNS)
  await addTables(db, NEW_TABLES)
  await fillNewColumns(db)
  await schema.alterTable('runs').dropColumn('pid').execute()

  const index = (name: string, table: string, ...columns: string[]) =>
    schema.createIndex(name).on(table).columns(columns)
  await index('baselines_by_file', 'baselines', 'branch', 'path').unique().execute()
  await index('sightings_by_place', 'sightings', 'annotation_id', 'place').unique().execute()
  await index('annotations_by_run', 'annotations', 'run').execute()
}
