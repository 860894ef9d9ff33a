import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { encodingProblem } from '../../model/decode.ts'
import type { Edit } from '../../model/edit.ts'
import { best, fileLikeness, RENAME_LIKENESS } from '../../model/files/line-diff.ts'
import { toPatch } from '../../model/files/patch.ts'
import {
  plainText,
  saysTheSame,
  type Content,
  type FileChange,
} from '../../model/files/text-file.ts'
import { ARTIFACTS } from '../../model/vocabulary.ts'
import { readContent, statOf } from '../../server/project/text-files.ts'
import { isFileMode, readContents } from '../git/objects.ts'
import { openLedger, readStandings, type Books, type Ledger, type Standing } from './ledger.ts'

/** Rename detection compares each deleted file with each new one, and is skipped above this many pairs. */
const MAX_RENAME_PAIRS = 10_000

type Change = FileChange & {
  standing: Standing
  /** The file's mode at `HEAD`. */ mode: string | undefined
}

/** A pending edit with its underlying file changes. A rename has two: the deletion and the addition. */
export type FoundEdit = { edit: Edit; branch: string; changes: Change[] }

/**
 * Reads files from the checkout, or during an agent session from its snapshot, so that the agent's changes do not show
 * as the user's edits.
 */
async function readFiles({ store, root }: Ledger, paths: string[]): Promise<Map<string, Content>> {
  const stint = await store.getActiveStint(root)
  if (stint) return readContents(root, stint.tree, paths)
  const files = new Map<string, Content>()
  for (const path of paths) {
    const content = readContent(root, path)
    if (content !== undefined) files.set(path, content)
  }
  return files
}

async function findChanges(ledger: Ledger, matters: (path: string) => boolean): Promise<Change[]> {
  const { store, branch, dirty, isDocument } = ledger
  const committed = (await store.listBaselines({ branch }))
    .map(({ path }) => path)
    .filter(isDocument)
  const paths = [...new Set([...dirty.keys(), ...committed])].filter(
    (path) => matters(path) && isFileMode(dirty.get(path) ?? '100644'),
  )
  const files = await readFiles(ledger, paths)
  return [...(await readStandings(ledger, files))].flatMap(([path, standing]) => {
    const after = files.get(path) ?? null
    const isIgnored = after && !dirty.has(path) && !standing.movedTo(after).committed
    if (isIgnored || saysTheSame(standing.baseline, after)) return []
    return { path, before: standing.baseline, after, standing, mode: dirty.get(path) }
  })
}

/** Detects renames by content. Maps each added file to the deleted file that it was renamed from. */
function findRenames(changes: Change[]): Map<Change, Change> {
  const renames = new Map<Change, Change>()
  const added = new Set(changes.filter(({ before }) => !before))
  const deleted = changes.filter(({ before, after }) => !after && plainText(before))
  if (added.size * deleted.length > MAX_RENAME_PAIRS) return renames
  for (const old of deleted) {
    const likenessOf = ({ after }: Change): number =>
      fileLikeness(plainText(old.before), plainText(after))
    const renamed = best([...added], likenessOf, RENAME_LIKENESS)
    if (renamed && added.delete(renamed)) renames.set(renamed, old)
  }
  return renames
}

function describe({ classifyFile }: Ledger, change: Change, old?: Change): Edit {
  const { path, after } = change
  const { before, path: oldPath } = old ?? change
  const kinds = [path, oldPath].map(classifyFile)
  return {
    path,
    artifact: ARTIFACTS.find((artifact) => kinds.includes(artifact)) ?? 'general',
    patch: toPatch({ path, before, after }, oldPath),
    change: old ? 'renamed' : !before ? 'added' : after ? 'changed' : 'deleted',
    oldPath: old?.path ?? null,
    problem: after && encodingProblem(after, path),
  }
}

/** Returns a checkout's pending edits, oldest first. `documentsOnly` avoids reading other files when it can. */
export async function findEdits(
  books: Books,
  { documentsOnly = false } = {},
): Promise<FoundEdit[]> {
  const ledger = existsSync(join(books.root, '.git')) ? await openLedger(books) : null
  if (!ledger || ledger.isBusy || (await books.store.listTransfers('under-way')).length > 0)
    return []
  const changes = await findChanges(ledger, documentsOnly ? ledger.isDocument : () => true)
  // An added or deleted document may be half of a rename, so scan all files to find the other half.
  if (documentsOnly && changes.some(({ before, after }) => !before || !after))
    return findEdits(books)

  const renames = findRenames(changes)
  const gone = new Set(renames.values())
  const timeOf = ({ path }: Change): number => statOf(join(books.root, path))?.mtimeMs ?? 0
  return changes
    .filter((change) => !gone.has(change))
    .map((change) => ({ change, time: timeOf(change) }))
    .toSorted((a, b) => a.time - b.time)
    .map(({ change }) => {
      const old = renames.get(change)
      const edit = describe(ledger, change, old)
      return { edit, branch: ledger.branch, changes: old ? [old, change] : [change] }
    })
}
