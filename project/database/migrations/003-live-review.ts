import type { Db } from '../tables.ts'
import { orElse, required, unique } from './columns.ts'

export async function addLiveReview({ schema }: Db): Promise<void> {
  await schema.alterTable('annotations').addColumn('held', 'integer', orElse(0)).execute()
  await schema.alterTable('events').addColumn('data', 'text').execute()
  await schema.createIndex('events_by_annotation').on('events').column('annotation_id').execute()
  await schema.createIndex('events_by_type').on('events').columns(['type', 'seq']).execute()

  await schema
    .createTable('listeners')
    .addColumn('id', 'text', unique)
    .addColumn('expires_at', 'text', required)
    .execute()

  await schema
    .createTable('page_calls')
    .addColumn('id', 'text', unique)
    .addColumn('request', 'text', required)
    .addColumn('taken', 'integer', orElse(0))
    .addColumn('answer', 'text')
    .addColumn('expires_at', 'text', required)
    .execute()
}
