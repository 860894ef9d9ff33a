import type { ColumnDefinitionBuilder as Column } from 'kysely'
import type { Db } from '../tables.ts'

const rising = (column: Column): Column => column.primaryKey().autoIncrement()
const required = (column: Column): Column => column.notNull()
const unique = (column: Column): Column => column.notNull().unique()

export async function createFirstTables({ schema }: Db): Promise<void> {
  await schema
    .createTable('runs')
    .addColumn('position', 'integer', rising)
    .addColumn('name', 'text', unique)
    .addColumn('status', 'text', required)
    .addColumn('agent', 'text', required)
    .addColumn('branch', 'text', required)
    .addColumn('worktree', 'text', required)
    .addColumn('checkout', 'text', required)
    .addColumn('base', 'text', required)
    .addColumn('tip', 'text')
    .addColumn('reads', 'integer', required)
    .addColumn('remaining', 'integer', required)
    .addColumn('error', 'text')
    .addColumn('pid', 'integer', required)
    .addColumn('created_at', 'text', required)
    .execute()

  await schema
    .createTable('annotations')
    .addColumn('position', 'integer', rising)
    .addColumn('id', 'text', unique)
    .addColumn('client_id', 'text', required)
    .addColumn('reporter', 'text', required)
    .addColumn('note', 'text', required)
    .addColumn('targets', 'text', required)
    .addColumn('page', 'text', required)
    .addColumn('file', 'text', required)
    .addColumn('artifact', 'text', required)
    .addColumn('status', 'text', required)
    .addColumn('waiting_on', 'text')
    .addColumn('run', 'text')
    .addColumn('author_kind', 'text', required)
    .addColumn('author_name', 'text', required)
    .addColumn('approved', 'integer', required)
    .addColumn('created_at', 'text', required)
    .addColumn('updated_at', 'text', required)
    .addUniqueConstraint('annotations_sent_once', ['reporter', 'client_id'])
    .execute()

  await schema
    .createTable('messages')
    .addColumn('position', 'integer', rising)
    .addColumn('annotation_id', 'text', (column) => column.notNull().references('annotations.id'))
    .addColumn('body', 'text', required)
    .addColumn('author_kind', 'text', required)
    .addColumn('author_name', 'text', required)
    .addColumn('approved', 'integer', required)
    .addColumn('created_at', 'text', required)
    .execute()

  await schema
    .createTable('run_items')
    .addColumn('position', 'integer', rising)
    .addColumn('run', 'text', (column) => column.notNull().references('runs.name'))
    .addColumn('annotation_id', 'text', required)
    .addColumn('outcome', 'text', required)
    .addColumn('summary', 'text', required)
    .addColumn('commit_id', 'text')
    .execute()

  await schema
    .createTable('events')
    .addColumn('seq', 'integer', rising)
    .addColumn('type', 'text', required)
    .addColumn('actor', 'text', required)
    .addColumn('annotation_id', 'text')
    .addColumn('run', 'text')
    .addColumn('created_at', 'text', required)
    .execute()

  await schema.createIndex('annotations_by_status').on('annotations').column('status').execute()
  await schema.createIndex('messages_by_thread').on('messages').column('annotation_id').execute()
  await schema.createIndex('run_items_by_run').on('run_items').column('run').execute()
}
