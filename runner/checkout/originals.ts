/** Backs up the files that an accept replaces, where git could not restore their bytes or their mode for an undo. */
import { createHash } from 'node:crypto'
import * as fs from 'node:fs'
import { join } from 'node:path'
import type { Project } from '../../project/project.ts'
import { tryLstat } from '../../project/system/text-files.ts'

/** Backups are kept for this many of the latest accepts and applies. */
const KEPT_ENTRIES = 100

export const originalsFolderOf = ({ layout }: Project, entry: number | ''): string =>
  join(layout.stateDir, 'originals', String(entry))

const digestOf = (bytes: Uint8Array | null): string =>
  bytes ? createHash('sha256').update(bytes).digest('hex') : 'deleted'

/** A backup's name hashes the file's path and new content, so undo does not find it once the user edits the file. */
const originalPathOf = (folder: string, path: string, written: Uint8Array | null): string =>
  join(folder, digestOf(Buffer.from(`${path}\0${digestOf(written)}`)))

export function saveOriginal(
  folder: string,
  path: string,
  own: string,
  written: Uint8Array | null,
): void {
  const file = originalPathOf(folder, path, written)
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 })
  fs.copyFileSync(own, `${file}.new`)
  fs.renameSync(`${file}.new`, file)
}

/** Writes to `staged` the backup made when `path` was given the content `own`. Returns false if there is no backup. */
export function restoreOriginal(
  folder: string,
  path: string,
  own: Buffer | null,
  staged: string,
): boolean {
  const file = originalPathOf(folder, path, own)
  const mode = tryLstat(file)?.mode
  if (mode === undefined) return false
  fs.writeFileSync(staged, fs.readFileSync(file))
  // Backups from older Pinloop versions are never executable, so git's file mode wins if the executable bits differ.
  if (((mode ^ fs.statSync(staged).mode) & 0o100) === 0) fs.chmodSync(staged, mode)
  return true
}

/** Deletes the file backups of failed, undone or old accepts and applies, except those of the one numbered `undoes`. */
export async function pruneOriginals(project: Project, undoes: number | null): Promise<void> {
  const folder = originalsFolderOf(project, '')
  if (!fs.existsSync(folder)) return
  const done = (await project.store.listJournalEntries('done')).filter((it) => it.undoes === null)
  const kept = new Set([undoes, ...done.slice(-KEPT_ENTRIES).map(({ number }) => number)])
  for (const name of fs.readdirSync(folder))
    if (!kept.has(Number(name))) fs.rmSync(join(folder, name), { recursive: true, force: true })
}
