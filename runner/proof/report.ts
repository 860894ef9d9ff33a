import { copyFile, mkdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { reportOf } from '../../model/proof/report.ts'
import type { Run } from '../../model/run.ts'
import type { Layout } from '../../server/project/layout.ts'
import { picturesOf } from './pictures.ts'

/** Writes a run's `report.md`, and copies its before and after pictures into the same folder. */
export async function writeReport(
  layout: Layout,
  run: Run,
  folder = join(layout.stateDir, 'reports', run.name),
): Promise<{ path: string; markdown: string; pictures: string[] }> {
  await mkdir(folder, { recursive: true })
  const names = run.items
    .flatMap(({ proof }) => proof?.elements ?? [])
    .flatMap(({ pictures }) => Object.values(pictures ?? {}))
  for (const name of names)
    await copyFile(join(picturesOf(layout, run.name), name), join(folder, name))
  const [path, markdown] = [join(folder, 'report.md'), reportOf(run)]
  await writeFile(path, markdown)
  return { path, markdown, pictures: names.map((name) => join(folder, name)) }
}
