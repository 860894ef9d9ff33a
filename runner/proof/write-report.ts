import { copyFile, mkdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { formatRunReport } from '../../model/runs/report.ts'
import type { Run } from '../../model/runs/run.ts'
import type { Layout } from '../../project/system/layout.ts'
import { proofPicturesFolder } from './pictures.ts'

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
    await copyFile(join(proofPicturesFolder(layout, run.name), name), join(folder, name))
  const [path, markdown] = [join(folder, 'report.md'), formatRunReport(run)]
  await writeFile(path, markdown)
  return { path, markdown, pictures: names.map((name) => join(folder, name)) }
}
