import type { Baseline } from '../../model/files/baseline.ts'
import { fromJson, type Db } from '../database/tables.ts'

export async function listBaselines(
  db: Db,
  filter: { branch?: string; path?: string } = {},
): Promise<Baseline[]> {
  const rows = await db
    .selectFrom('baselines')
    .selectAll()
    .where((is) => is.and(filter))
    .execute()
  return rows.map((row) => ({
    ...row,
    content: fromJson(row.content),
    committed: fromJson(row.committed),
  }))
}

export async function removeBaseline(db: Db, branch: string, path: string): Promise<void> {
  await db.deleteFrom('baselines').where('branch', '=', branch).where('path', '=', path).execute()
}

export async function setBaseline(db: Db, baseline: Baseline): Promise<void> {
  const { branch, path, content, committed, moves } = baseline
  const values = { content: JSON.stringify(content), committed: JSON.stringify(committed), moves }
  await db
    .insertInto('baselines')
    .values({ branch, path, ...values })
    .onConflict((conflict) => conflict.columns(['branch', 'path']).doUpdateSet(values))
    .execute()
}

/** Returns the last commit of a branch that its baselines have been updated for. */
export async function getBranchTip(db: Db, name: string): Promise<string | undefined> {
  const row = await db
    .selectFrom('branches')
    .select('tip')
    .where('name', '=', name)
    .executeTakeFirst()
  return row?.tip
}

export async function listBranchTips(db: Db): Promise<string[]> {
  return (await db.selectFrom('branches').select('tip').distinct().execute()).map(({ tip }) => tip)
}

export async function setBranchTip(db: Db, name: string, tip: string): Promise<void> {
  await db
    .insertInto('branches')
    .values({ name, tip })
    .onConflict((conflict) => conflict.column('name').doUpdateSet({ tip }))
    .execute()
}
