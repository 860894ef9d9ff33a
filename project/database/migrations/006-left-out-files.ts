import type { Db } from '../tables.ts'
import { addColumns, orElse } from './columns.ts'

export function addLeftOutFiles(db: Db): Promise<void> {
  return addColumns(db, { runs: [['left_out', 'text', orElse('[]')]] })
}
