import type { Db } from '../tables.ts'
import { addColumns, orElse } from './columns.ts'

export function addBuiltInEditor(db: Db): Promise<void> {
  return addColumns(db, { run_items: [['made_by', 'text', orElse('agent')]] })
}
