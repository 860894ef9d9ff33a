import { cpSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import Database from 'libsql'
import { expect, test } from 'vitest'
import { getPicture } from '../../server/operations/pictures.ts'
import { ROOT } from '../support/paths.ts'
import { folder } from '../support/sandbox.ts'

const STORES = join(ROOT, 'test/fixtures/stores')

function rowsIn(file) {
  const db = new Database(file)
  const tables = db
    .prepare("select name from sqlite_master where type = 'table' and name != 'migrations'")
    .pluck()
    .all()
  const counts = Object.fromEntries(
    tables.map((name) => [
      name,
      db.prepare(`select count(*) as rows from "${String(name)}"`).get().rows,
    ]),
  )
  db.close()
  return counts
}

test.each(readdirSync(STORES).filter((it) => it.startsWith('format-')))(
  'a store in %s opens whole, and takes more',
  async (name) => {
    const project = folder()
    cpSync(join(STORES, name, 'state'), project.path('.pinloop'), { recursive: true })
    const before = rowsIn(project.path('.pinloop/pinloop.db'))
    const expected = JSON.parse(readFileSync(join(STORES, name, 'expected.json'), 'utf8'))
    for (const [command, value] of Object.entries(expected))
      expect(await project.json(...command.split(' ')), command).toMatchObject(value)
    expect(rowsIn(project.path('.pinloop/pinloop.db'))).toMatchObject(before)

    const { id } = expected.list.find(({ picture }) => picture)
    expect((await project.invoke(getPicture, { id })).type).toBe('image/png')
    expect(
      await project.inStore((store) => store.listAnnotations({ search: 'bolder' })),
    ).toMatchObject([{ id }])
    expect((await project.json('reply', id, 'Twice')).messages).toHaveLength(2)
  },
)
