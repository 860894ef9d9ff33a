import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { encodingProblem } from '../../model/text-encoding.ts'
import type { Edit } from '../../model/runs/edit.ts'
import { fileSimilarity, RENAME_SIMILARITY } from '../../model/files/line-diff.ts'
import { isSecretFile } from '../../model/files/env-files.ts'
import { toPatch } from '../../model/files/patch.ts'
import {
  plainText,
  hasSameText,
  type Content,
  type FileChange,
} from '../../model/files/text-file.ts'
import { ARTIFACTS } from '../../model/enums.ts'
import { readContent, tryLstat } from '../../project/system/text-files.ts'
import { highestScoring } from '../../model/scoring.ts'
import { hasObjects, isFileMode, readContents } from '../../project/git/objects.ts'
import {
  syncBaselines,
  readFileBaselines,
  type EditContext,
  type BaselineContext,
  type FileBaseline,
} from './baselines.ts'

/** Rename detection compares each deleted file with each new one, and is skipped above this many pairs. */
const MAX_RENAME_PAIRS = 10_000

type Change = FileChange & {
  fileBaseline: FileBaseline
  /** The file's mode at `HEAD`. */
  mode: string | undefined
}

/** A pending edit with its underlying file changes. A rename has two: the deletion and the addition. */
export type FoundEdit = { edit: Edit; branch: string; changes: Change[] }

/**
 * Reads the checkout's files. While an agent works directly in the checkout, reads a git tree from before its changes
 * instead, so that they do not show as the user's edits. Reads nothing if `git gc` has deleted that tree.
 */
async function readFiles(
  { store, root }: BaselineContext,
  paths: string[],
): Promise<Map<string, Content>> {
  const session = await store.getActiveAgentSession(root)
  if (session)
    return (await hasObjects(root, [session.tree]))
      ? readContents(root, session.tree, paths)
      : new Map()
  const files = new Map<string, Content>()
  for (const path of paths) {
    const content = readContent(root, path)
    if (content !== undefined) files.set(path, content)
  }
  return files
}

async function findChanges(
  context: BaselineContext,
  isRelevant: (path: string) => boolean,
): Promise<Change[]> {
  const { store, branch, dirty, isDocument } = context
  const baselines = await store.listBaselines({ branch })
  const committed = baselines.map(({ path }) => path).filter(isDocument)
  // Edits are shown to agents, so a change to a file of secrets is never an edit.
  const paths = [...new Set([...dirty.keys(), ...committed])].filter(
    (path) => isRelevant(path) && !isSecretFile(path) && isFileMode(dirty.get(path) ?? '100644'),
  )
  const files = await readFiles(context, paths)
  return [...(await readFileBaselines(context, files))].flatMap(([path, fileBaseline]) => {
    const after = files.get(path) ?? null
    const isIgnored = after && !dirty.has(path) && !fileBaseline.rowFor(after).committed
    if (isIgnored || hasSameText(fileBaseline.baseline, after)) return []
    return { path, before: fileBaseline.baseline, after, fileBaseline, mode: dirty.get(path) }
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
      fileSimilarity(plainText(old.before), plainText(after))
    const renamed = highestScoring([...added], likenessOf, RENAME_SIMILARITY)
    if (renamed && added.delete(renamed)) renames.set(renamed, old)
  }
  return renames
}

function toEdit({ classifyFile }: BaselineContext, change: Change, old?: Change): Edit {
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
  editContext: EditContext,
  { documentsOnly = false } = {},
): Promise<FoundEdit[]> {
  const { store, root } = editContext
  const context = existsSync(join(root, '.git')) ? await syncBaselines(editContext) : null
  if (!context || context.isBusy) return []
  if ((await store.listJournalEntries('under-way')).length > 0) return []
  const changes = await findChanges(context, documentsOnly ? context.isDocument : () => true)
  // An added or deleted document may be half of a rename, so scan all files to find the other half.
  if (documentsOnly && changes.some(({ before, after }) => !before || !after))
    return findEdits(editContext)

  const renames = findRenames(changes)
  const gone = new Set(renames.values())
  const timeOf = ({ path }: Change): number => tryLstat(join(root, path))?.mtimeMs ?? 0
  return changes
    .filter((change) => !gone.has(change))
    .map((change) => ({ change, time: timeOf(change) }))
    .toSorted((a, b) => a.time - b.time)
    .map(({ change }) => {
      const old = renames.get(change)
      const edit = toEdit(context, change, old)
      return { edit, branch: context.branch, changes: old ? [old, change] : [change] }
    })
}
